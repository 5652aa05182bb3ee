//! The other library of `beside_rust.c`. It allocates and unwinds, so it needs Rust's runtime.

#[unsafe(no_mangle)]
pub extern "C" fn count_digits(number: u32) -> usize {
    let caught =
        std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(number.to_string())));
    caught.unwrap_or_else(|digits| digits.downcast::<String>().map_or(0, |digits| digits.len()))
}
