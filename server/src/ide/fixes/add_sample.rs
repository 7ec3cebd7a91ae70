//! Keeps a conflict's example as a sample.

use super::{Fault, Fix};
use crate::conflicts::Example;

pub fn offer(fault: &Fault, example: &Example) -> Option<Fix> {
    let drawing = example.accepted_picture()?;
    let samples = &fault.analysis.resolved().samples;
    let mut names = (1..=samples.len() + 1).map(|number| format!("conflict {number}"));
    let name = names.find(|name| samples.iter().all(|sample| sample.name != *name))?;
    fault.append("Add the example as a sample".to_owned(), &drawing.to_sample(&name))
}
