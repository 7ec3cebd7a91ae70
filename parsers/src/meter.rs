//! Counts a parse's work and memory, and polls the budget.

use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::{Budget, Stop};

use crate::outcome::Work;

/// Reading the clock costs as much as dozens of steps.
const TICKS_PER_POLL: usize = 1024;

/// What one item is taken to weigh when text or numbers are charged to the budget.
pub(crate) const BYTES_PER_ITEM: usize = 50;

/// What some part of the grammar has cost.
#[derive(Clone, Copy, Default)]
pub(crate) struct Account {
    pub items: usize,
    pub ticks: usize,
}

/// Who is charged for work.
#[derive(Clone, Copy)]
pub(crate) enum Payer {
    Rule(CoreRuleId),
    /// A finding that is a statement, by its index.
    Statement(usize),
    /// Nothing in the grammar but its terminals and relations.
    Picture,
}

pub(crate) struct Meter {
    budget: Budget,
    pub work: Work,
    held: usize,
    ticks_left: usize,
    /// The ticks that will have been spent at the next poll.
    ticks_granted: usize,
    accounts: Vec<Account>,
    rule_count: usize,
    /// The account that is being charged, and the totals when its turn began.
    turn: (usize, Account),
    /// Once set, evaluation yields unset values so that it unwinds quickly, and no result may be trusted.
    stop: Option<Stop>,
}

impl Meter {
    pub fn new(grammar: &CoreGrammar, budget: Budget) -> Meter {
        let (rule_count, accounts) =
            (grammar.rules.len(), vec![Account::default(); 1 + grammar.rules.len() + grammar.findings.len()]);
        let turn = (0, Account::default());
        Meter {
            budget,
            work: Work::default(),
            held: 0,
            ticks_left: 1,
            ticks_granted: 1,
            accounts,
            rule_count,
            turn,
            stop: None,
        }
    }

    /// Spends a little time.
    #[inline]
    pub fn tick(&mut self) -> Result<(), Stop> {
        self.ticks_left -= 1;
        if self.ticks_left == 0 { self.poll() } else { Ok(()) }
    }

    /// Consults the budget now.
    #[cold]
    pub fn poll(&mut self) -> Result<(), Stop> {
        self.stop = self.stop.or_else(|| self.budget.poll_items(self.held).err());
        let spent = self.ticks();
        self.stop = self.stop.or_else(|| self.budget.check_steps(spent).err());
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
        self.held = self.held.saturating_add(items);
    }

    /// Takes back the charge for memory that has been freed.
    pub fn release(&mut self, items: usize) {
        self.held = self.held.saturating_sub(items);
    }

    /// Charges memory before it is taken, as one piece may be past any limit.
    pub fn reserve_bytes(&mut self, bytes: usize) -> Result<(), Stop> {
        self.hold(bytes / BYTES_PER_ITEM);
        if bytes <= BYTES_PER_ITEM * TICKS_PER_POLL {
            return self.tick();
        }
        self.stop = self.stop.or_else(|| self.budget.make_room(bytes).err());
        self.poll()
    }

    /// Charges all work from now on to this payer.
    #[inline]
    pub fn charge(&mut self, payer: Payer) {
        let now = Account { items: self.held, ticks: self.ticks() };
        let next = self.index(payer);
        let (last, then) = std::mem::replace(&mut self.turn, (next, now));
        let account = &mut self.accounts[last];
        account.items = account.items.saturating_add(now.items.saturating_sub(then.items));
        account.ticks += now.ticks - then.ticks;
    }

    /// What a payer has been charged, up to the last change of payers.
    pub fn account(&self, payer: Payer) -> Account {
        self.accounts[self.index(payer)]
    }

    #[inline]
    fn index(&self, payer: Payer) -> usize {
        match payer {
            Payer::Picture => 0,
            Payer::Rule(rule) => 1 + rule.index(),
            Payer::Statement(index) => 1 + self.rule_count + index,
        }
    }
}
