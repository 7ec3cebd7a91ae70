//! `generate`: samples that together use every rule, or random pictures.

use std::time::Duration;

use vgram_analysis::{Budget, Stop};
use vgram_generate::{Batch, Generated, Sample};
use vgram_render::schema::grammar as schema;

use super::SoundGrammar;

/// The most objects that a random picture can be asked to have.
pub const MAX_RANDOM_SIZE: usize = 10_000;

/// Which pictures are wanted.
#[derive(Clone, Copy)]
pub enum GenerationPlan {
    /// Small ones that together use every rule. The `time` is that of the whole search.
    EveryRule {
        time: Duration,
    },
    Random(Batch),
}

/// The pictures that were generated from a grammar.
pub struct Generation<'a> {
    grammar: SoundGrammar<'a>,
    plan: GenerationPlan,
    generated: Generated,
}

/// A rule that no sample uses.
pub struct UncoveredRule {
    /// The rule's place, as `name:line:column`.
    pub place: String,
    pub message: String,
}

impl<'a> SoundGrammar<'a> {
    /// Gives the pictures, or else why none was found.
    pub fn generate(self, plan: GenerationPlan, budget: &Budget) -> Result<Generation<'a>, String> {
        if let Some(reason) = vgram_generate::obstacle(self.written()) {
            return Err(reason.to_owned());
        }
        let generated: Generated = match plan {
            GenerationPlan::EveryRule { time } => {
                vgram_generate::generate(self.written(), &budget.with_time_limit(time))
            }
            GenerationPlan::Random(batch) => vgram_generate::generate_random(self.written(), batch, budget)
                .map_err(|cause| format!("no picture was found: {cause}"))?,
        };
        Ok(Generation { grammar: self, plan, generated })
    }
}

impl Generation<'_> {
    pub fn samples(&self) -> &[Sample] {
        &self.generated.samples
    }

    /// What ended the search early.
    pub fn stop(&self) -> Option<Stop> {
        self.generated.stop
    }

    /// Tells where random pictures are not as they were asked for.
    pub fn shortcomings(&self) -> Vec<String> {
        match self.plan {
            GenerationPlan::EveryRule { .. } => Vec::new(),
            GenerationPlan::Random(batch) => self.generated.shortcomings(batch.size),
        }
    }

    pub fn uncovered_rules(&self) -> Vec<UncoveredRule> {
        let grammar = self.grammar.written();
        let rules = self.generated.uncovered.iter().map(|(&rule, reason)| UncoveredRule {
            place: self.grammar.file.listing.link(grammar.rules[rule].span),
            message: vgram_generate::describe(grammar, rule, reason),
        });
        rules.collect()
    }

    /// The grammar's line of JSON.
    pub fn line(&self) -> schema::GenerateLine<'_> {
        let file = self.grammar.file;
        let samples = self.samples().iter().map(|sample| schema::GeneratedSample {
            name: &sample.name,
            format: sample.sketch.format.name(),
            picture: sample.sketch.inline(),
            rules: sample.rules.iter().map(|rule| rule.number()).collect(),
            statement: sample.sketch.to_sample(&sample.name),
        });
        let uncovered = self.generated.uncovered.iter().map(|(&rule, reason)| schema::UncoveredRule {
            rule: rule.number(),
            reason,
            place: file.listing.place(self.grammar.written().rules[rule].span),
        });
        schema::GenerateLine { file: &file.name, samples: samples.collect(), uncovered: uncovered.collect() }
    }
}
