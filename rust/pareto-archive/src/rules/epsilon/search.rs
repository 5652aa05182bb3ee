//! Finding how far epsilon must grow, with few trials.
//!
//! A trial filters all the members, and the first step is usually enough. So the search doubles its
//! stride from there, and then bisects: O(log s) trials if `s` steps are needed.
//!
//! Source: Bentley and Yao, "An Almost Optimal Algorithm for Unbounded Searching", 1976.

use crate::support::Error;

/// What `trial` gives for the fewest steps, from `least` on, at which it gives anything.
///
/// It must give something at some number of steps, and at all greater ones.
pub(super) fn first_success<T>(
    mut least: u32,
    mut trial: impl FnMut(u32) -> Result<Option<T>, Error>,
) -> Result<T, Error> {
    let (mut enough, mut stride) = (least, 1);
    let mut best = loop {
        if let Some(found) = trial(enough)? {
            break found;
        }
        (least, enough, stride) = (enough + 1, enough + stride, stride * 2);
    };
    while least < enough {
        let middle = least.midpoint(enough);
        match trial(middle)? {
            Some(found) => (best, enough) = (found, middle),
            None => least = middle + 1,
        }
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_first_success_in_few_trials() {
        for needed in 1..200_u32 {
            let mut trials = 0;
            let found = first_success(1, |steps| {
                trials += 1;
                Ok((steps >= needed).then_some(steps))
            });
            assert_eq!(found.unwrap(), needed);
            assert!(trials <= 2 * needed.ilog2() + 2 && (needed > 1 || trials == 1));
        }
    }
}
