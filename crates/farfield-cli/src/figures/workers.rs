//! The CPU time of the library's workers, which are the threads of rayon's pool.

use std::time::Duration;

/// What they have used in all, waiting included where they spin. `None` on a system that is not asked.
pub(super) fn cpu_time() -> Option<Duration> {
    rayon::broadcast(|_| of_this_thread()).into_iter().sum()
}

#[cfg(unix)]
fn of_this_thread() -> Option<Duration> {
    let mut time = std::mem::MaybeUninit::<libc::timespec>::uninit();
    // SAFETY: the call only writes `time`, and has done so if it returns 0.
    let time = unsafe {
        (libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, time.as_mut_ptr()) == 0).then(|| time.assume_init())
    }?;
    Some(Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
}

#[cfg(not(unix))]
fn of_this_thread() -> Option<Duration> {
    None
}
