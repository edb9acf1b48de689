//! Huge pages for large arrays.
//!
//! The first write to each page of fresh memory stops the program while the system finds one. With pages of 4 KB, that
//! takes longer than filling them. Most Linux systems give pages of 2 MB, but only to memory that asks for them.

/// A smaller array may hold no whole huge page.
#[cfg(target_os = "linux")]
const LEAST_BYTES: usize = 3 << 20;

/// Asks for huge pages for all the room that a vector has. It suits a vector that is about to be filled.
#[doc(hidden)]
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn prefer_huge_pages<T>(vector: &Vec<T>) {
    #[cfg(target_os = "linux")]
    if let bytes @ LEAST_BYTES.. = vector.capacity() * size_of::<T>() {
        // SAFETY: `sysconf` only reads. The advice changes no byte of any page, and is refused if it does not apply.
        unsafe {
            let before = vector.as_ptr().addr() % libc::sysconf(libc::_SC_PAGESIZE).max(1) as usize;
            let first_page = vector.as_ptr().cast_mut().wrapping_byte_sub(before);
            libc::madvise(first_page.cast(), before + bytes, libc::MADV_HUGEPAGE);
        }
    }
}

/// A fresh vector, after [`prefer_huge_pages`].
#[doc(hidden)]
pub fn on_huge_pages<T>(vector: Vec<T>) -> Vec<T> {
    prefer_huge_pages(&vector);
    vector
}
