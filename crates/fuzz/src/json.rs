//! Any bytes as a file of splines.

#![no_main]

use spline_io::Shapes;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let check_all = |shapes: Shapes| {
        (0..shapes.count()).try_for_each(|index| shapes.get(index).map(|f| fuzz::check(&f)))
    };
    if let Err(error) = Shapes::read(bytes).and_then(check_all) {
        assert_eq!(error.to_string().lines().count(), 1);
    }
});
