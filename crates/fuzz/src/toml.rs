//! Any bytes as an experiment's config.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = experiments::read_config(bytes) {
        assert!(!format!("{error:#}").is_empty());
    }
});
