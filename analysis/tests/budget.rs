//! A budget reads the clock that it is handed, and a part of the work cannot outlast the whole.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use vgram_analysis::{Budget, Stop};

#[test]
fn the_earlier_of_two_time_limits_holds() {
    static SECONDS: AtomicU64 = AtomicU64::new(0);
    let seconds = Duration::from_secs;
    let whole = Budget::default().with_clock(|| Duration::from_secs(SECONDS.load(Ordering::Relaxed)));
    let whole = whole.with_time_limit(seconds(10));
    let (short, long) = (whole.capped_at_time(seconds(2)), whole.capped_at_time(seconds(60)));
    SECONDS.store(5, Ordering::Relaxed);
    assert_eq!([whole.poll(), short.poll(), long.poll()], [Ok(()), Err(Stop::Time(seconds(2))), Ok(())]);
    SECONDS.store(10, Ordering::Relaxed);
    assert_eq!(long.poll(), Err(Stop::Time(seconds(10))));
}

#[test]
fn the_lower_of_two_limits_on_items_holds() {
    let whole = Budget::default().with_max_items(100);
    assert_eq!(whole.capped_at_items(1000).poll_items(101), Err(Stop::Items(100)));
    assert_eq!(whole.capped_at_items(10).poll_items(11), Err(Stop::Items(10)));
}

#[test]
fn the_lower_of_two_limits_on_steps_holds() {
    let whole = Budget::default().capped_at_steps(100);
    assert_eq!(whole.check_steps(100), Ok(()));
    assert_eq!(whole.capped_at_steps(1000).check_steps(101), Err(Stop::Steps(100)));
    assert_eq!(whole.capped_at_steps(10).check_steps(11), Err(Stop::Steps(10)));
}

#[test]
fn a_time_limit_that_cannot_be_reached_reads_no_clock() {
    let budget = Budget::default().with_clock(|| panic!("the clock was read"));
    assert_eq!(budget.with_time_limit(Duration::MAX).capped_at_time(Duration::MAX).poll(), Ok(()));
}
