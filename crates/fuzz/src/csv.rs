//! Any bytes as an experiment's results, which are judged, drawn and written again.

#![no_main]

use experiments::read_results;

const CONFIG: &[u8] = include_bytes!("../../experiments/tests/released/experiments/graded.toml");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(written) = read_results(CONFIG, bytes) {
        assert_eq!(read_results(CONFIG, &written).unwrap(), written);
    }
});
