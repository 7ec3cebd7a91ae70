//! Keeps a conflict's example as a sample.

use super::{Fault, Fix};
use crate::counterexamples::Example;

pub fn offer(fault: &Fault, example: &Example) -> Option<Fix> {
    let sketch = example.accepted_picture()?;
    let samples = &fault.analysis.resolved().samples;
    let mut names = (1..=samples.len() + 1).map(|number| format!("conflict {number}"));
    let name = names.find(|name| samples.iter().all(|sample| sample.name != *name))?;
    fault.append("Add the example as a sample".to_owned(), &sketch.to_sample(&name))
}
