//! Another Rust library, which allocates and needs its own unwinding to work.

#[no_mangle]
pub extern "C" fn catches_its_panic() -> i32 {
    std::panic::catch_unwind(|| vec![0; 3][std::hint::black_box(3)]).is_err().into()
}
