//! Counts work and memory, charges them to the part of the grammar that caused them, and polls the budget.

use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::Callee;
use vgram_analysis::{Budget, Stop};

/// Reading the clock costs as much as dozens of ticks.
const TICKS_PER_POLL: usize = 1024;
/// The budget counts memory in items, each of which is taken to weigh this much.
const BYTES_PER_ITEM: usize = 50;
/// A block larger than this is checked against the budget before it is taken.
const LARGE_BLOCK_BYTES: usize = BYTES_PER_ITEM * TICKS_PER_POLL;

/// What the caller's search has done, in its own units.
#[derive(Clone, Copy, Default)]
pub struct EngineWork {
    /// The distinct items, states or stack nodes that the engine made.
    pub items: usize,
    /// The operations that it applied, counting those that led to an item it already had.
    pub steps: usize,
}

/// Who is charged for work: a `let`, a terminal, a relation, or something of the caller's such as a rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Payer(u32);

impl Payer {
    /// This pays for what belongs to no part of the grammar, such as ranking trees.
    pub const GENERAL: Payer = Payer(0);

    /// The payer for a definition.
    #[inline]
    pub fn of(grammar: &CoreGrammar, definition: Callee) -> Payer {
        let index = match definition {
            Callee::Function(function) => function.index(),
            Callee::Relation(relation) => grammar.functions.len() + relation.index(),
            Callee::Terminal(terminal) => grammar.functions.len() + grammar.relations.len() + terminal.index(),
        };
        Payer(1 + index as u32)
    }

    /// One of the caller's own payers, which it numbers from 0.
    #[inline]
    pub fn of_caller(grammar: &CoreGrammar, index: usize) -> Payer {
        Payer((1 + grammar.functions.len() + grammar.relations.len() + grammar.symbols.len() + index) as u32)
    }
}

/// What one payer has cost by itself, without the definitions that it used.
#[derive(Clone, Copy, Default)]
pub struct Account {
    bytes: usize,
    pub ticks: usize,
}

impl Account {
    /// Its memory, as the limit on items counts it.
    pub fn items(&self) -> usize {
        self.bytes / BYTES_PER_ITEM
    }
}

pub struct Meter {
    budget: Budget,
    pub work: EngineWork,
    held_bytes: usize,
    ticks_left: usize,
    /// The ticks that will have been spent at the next poll.
    ticks_granted: usize,
    accounts: Vec<Account>,
    payer: Payer,
    /// Once this is set, evaluation yields unset values so that it unwinds quickly, and no result may be trusted.
    stop: Option<Stop>,
}

impl Meter {
    /// The caller has `caller_payers` payers of its own.
    pub fn new(grammar: &CoreGrammar, caller_payers: usize, budget: Budget) -> Meter {
        let payer_count = Payer::of_caller(grammar, caller_payers).0 as usize;
        Meter {
            budget,
            work: EngineWork::default(),
            held_bytes: 0,
            ticks_left: 1,
            ticks_granted: 1,
            accounts: vec![Account::default(); payer_count],
            payer: Payer::GENERAL,
            stop: None,
        }
    }

    /// Spends a little time.
    #[inline]
    pub fn tick(&mut self) -> Result<(), Stop> {
        self.accounts[self.payer.0 as usize].ticks += 1;
        self.ticks_left -= 1;
        if self.ticks_left == 0 { self.poll() } else { Ok(()) }
    }

    /// Charges a tick to a definition that is too small to need a turn of its own. It has no loop, so it needs no poll.
    #[inline]
    pub(crate) fn tally(&mut self, payer: Payer) {
        self.accounts[payer.0 as usize].ticks += 1;
    }

    /// Consults the budget now.
    #[cold]
    pub fn poll(&mut self) -> Result<(), Stop> {
        if self.stop.is_none() {
            self.stop = self.budget.poll_items(self.held_bytes / BYTES_PER_ITEM).err();
        }
        let spent = self.ticks();
        if self.stop.is_none() {
            self.stop = self.budget.check_steps(spent).err();
        }
        self.ticks_left = if self.stop.is_some() { 1 } else { TICKS_PER_POLL };
        self.ticks_granted = spent + self.ticks_left;
        self.stop.map_or(Ok(()), Err)
    }

    /// The ticks that have been spent. Unlike the time, this is the same on every run.
    pub fn ticks(&self) -> usize {
        self.ticks_granted - self.ticks_left
    }

    /// Counts an operation of the engine.
    #[inline]
    pub fn step(&mut self) -> Result<(), Stop> {
        self.work.steps += 1;
        self.tick()
    }

    /// Counts a new item of the engine, and its memory.
    #[inline]
    pub fn item(&mut self) {
        self.work.items += 1;
        self.hold(2);
    }

    /// Charges memory that stays in use, in items.
    #[inline]
    pub fn hold(&mut self, items: usize) {
        self.hold_bytes(items.saturating_mul(BYTES_PER_ITEM));
    }

    /// Charges memory that stays in use, in bytes.
    #[inline]
    pub fn hold_bytes(&mut self, bytes: usize) {
        self.held_bytes = self.held_bytes.saturating_add(bytes);
        let account = &mut self.accounts[self.payer.0 as usize];
        account.bytes = account.bytes.saturating_add(bytes);
    }

    /// Charges memory before it is taken, as one block may be past any limit.
    #[inline]
    pub fn reserve_bytes(&mut self, bytes: usize) -> Result<(), Stop> {
        self.hold_bytes(bytes);
        if bytes <= LARGE_BLOCK_BYTES { self.tick() } else { self.poll_for_block(bytes, 0) }
    }

    /// Tells whether there is room for a block that is needed only for a moment, and charges nothing for it.
    #[inline]
    pub(crate) fn check_room(&mut self, bytes: usize) -> Result<(), Stop> {
        if bytes <= LARGE_BLOCK_BYTES { Ok(()) } else { self.poll_for_block(bytes, bytes) }
    }

    #[cold]
    fn poll_for_block(&mut self, block_bytes: usize, uncharged_bytes: usize) -> Result<(), Stop> {
        if self.stop.is_none() {
            let items = self.held_bytes.saturating_add(uncharged_bytes) / BYTES_PER_ITEM;
            self.stop = self.budget.make_room(block_bytes).and_then(|()| self.budget.poll_items(items)).err();
            if self.stop.is_some() {
                // The block is what reached the limit, so the refusal should name its payer.
                self.hold_bytes(uncharged_bytes);
            }
        }
        self.poll()
    }

    /// Charges all work from now on to this payer, and gives the one before it.
    #[inline]
    pub fn charge(&mut self, payer: Payer) -> Payer {
        std::mem::replace(&mut self.payer, payer)
    }

    pub fn account(&self, payer: Payer) -> Account {
        self.accounts[payer.0 as usize]
    }
}
