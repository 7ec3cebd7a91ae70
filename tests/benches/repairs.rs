//! How often the undoing of one random change is among the repairs; see docs/performance.md.
//!
//! With `VGRAM_DATA`, real diagrams are changed too.

use std::time::Instant;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use vgram_tests::mutations::{generated, real, score};

const CHANGES: usize = 300;

fn main() {
    let seed = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(1);
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut corpora = generated(50, &mut random);
    corpora.extend(std::env::var_os("VGRAM_DATA").into_iter().flat_map(|_| real()));
    for corpus in corpora {
        let started = Instant::now();
        let score = score(&corpus, CHANGES, "1", &mut random);
        let ((found, all), seconds) = (score.total(), started.elapsed().as_secs_f64());
        let sorts: Vec<String> = score.0.iter().map(|(sort, (found, all))| format!("{sort} {found}/{all}")).collect();
        let percent = 100.0 * found as f64 / all as f64;
        println!("{}: {found} of {all} ({percent:.0}%) in {seconds:.0} s; {}", corpus.name, sorts.join(", "));
    }
}
