//! The package's allocator, as the global allocator of this program.
#![cfg(target_os = "linux")]

#[path = "../src/huge_pages.rs"]
mod huge_pages;

use std::hint::black_box;

const HUGE_PAGE: usize = 2 << 20;

/// The bytes that this process has mapped.
fn mapped() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find(|line| line.starts_with("VmSize:")).unwrap();
    1024 * line.split_whitespace().nth(1).unwrap().parse::<usize>().unwrap()
}

/// One test, since another thread's allocations would show in `mapped`.
#[test]
fn blocks_are_aligned_zeroed_whole_and_returned() {
    // Both sides of the threshold, and of the tail that gets a huge page of its own.
    let sizes = [HUGE_PAGE, 3 * HUGE_PAGE / 2, 2 * HUGE_PAGE].map(|n| [n - 1, n, n + 1]);
    for &size in sizes.as_flattened() {
        let mut block = black_box(vec![0u8; size]);
        assert!(size < HUGE_PAGE || block.as_ptr().addr().is_multiple_of(HUGE_PAGE));
        assert!(block.iter().all(|&byte| byte == 0));
        block.fill(7);
        // Growing and shrinking carry the contents across the threshold.
        block.resize(2 * size, 9);
        assert!(block[..size].iter().all(|&byte| byte == 7) && block[2 * size - 1] == 9);
        block.truncate(100);
        block.shrink_to_fit();
        assert_eq!(block, [7; 100]);
    }

    // Blocks of odd lengths that are alive together leave slack on both sides of each other.
    let before = mapped();
    let blocks: Vec<_> =
        (0..100).map(|i| Vec::<u8>::with_capacity(HUGE_PAGE + 30_001 * i)).collect();
    assert!(mapped() >= before + 100 * HUGE_PAGE);
    drop(black_box(blocks));
    assert_eq!(mapped(), before);

    let mut refused = Vec::<u8>::new();
    assert!(refused.try_reserve_exact(isize::MAX as usize).is_err());
    black_box(refused);
}
