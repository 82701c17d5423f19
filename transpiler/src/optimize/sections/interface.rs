//! How the variables of a routine get into a section and out again.

use crate::ir::{Access, BlockId, Home, Op, Scope, Unit, VarId};
use crate::optimize::liveness::Liveness;
use crate::optimize::usage::Usage;
use crate::table::Table;
use std::collections::{BTreeMap, HashSet};

const MOST_ARGUMENTS: usize = 6;

#[derive(Default)]
pub struct Interface {
    /// The scalars of which the section gets its own. Those in `inputs` start with the caller's value.
    pub locals: Vec<VarId>,
    pub inputs: Vec<VarId>,
    pub result: Option<VarId>,
    /// What has to become a field.
    pub fields: Vec<VarId>,
}

#[derive(Default)]
struct Use {
    mentions: usize,
    is_changed: bool,
}

pub struct Survey<'a> {
    usage: &'a Usage,
    live: Liveness,
    /// How often the whole unit mentions each variable.
    mentions: Table<VarId, usize>,
    /// The fields that the sections chosen so far will make.
    new_fields: HashSet<VarId>,
}

impl<'a> Survey<'a> {
    pub fn new(unit: &Unit, usage: &'a Usage, live: Liveness) -> Self {
        Self { usage, live, mentions: unit.count_mentions(), new_fields: HashSet::new() }
    }

    pub fn adopt(&mut self, interface: &Interface) {
        self.new_fields.extend(&interface.fields);
    }

    /// The error is a variable that can be neither passed nor shared.
    pub fn interface(
        &self,
        unit: &Unit,
        blocks: &[BlockId],
        exits: &[BlockId],
        runs_once: bool,
    ) -> Result<Interface, VarId> {
        let is_live = |variable, &block: &BlockId| {
            self.live.at(Liveness::start(block)).binary_search(&variable).is_ok()
        };
        let (mut interface, mut outputs) = (Interface::default(), Vec::new());
        for (variable, Use { mentions, is_changed }) in self.uses(unit, blocks) {
            // What nothing else mentions moves into the section, unless it must last from one call to the next.
            let is_own = mentions == self.mentions[variable] && unit[variable].home != Home::Parameter;
            if is_own && (runs_once || unit[variable].scope == Scope::Temporary) {
                continue;
            }
            if !self.usage.is_tracked(variable) {
                interface.fields.push(variable);
                continue;
            }

            interface.locals.push(variable);
            if is_live(variable, &blocks[0]) {
                interface.inputs.push(variable);
            }
            if is_changed && exits.iter().any(|exit| is_live(variable, exit)) {
                outputs.push(variable);
            }
        }

        // With several ways out, the result says which was taken.
        match (&outputs[..], exits) {
            ([only], [_]) => interface.result = Some(*only),
            _ => interface.fields.append(&mut outputs),
        }
        self.limit_inputs(unit, &mut interface);

        match interface.fields.iter().find(|&&field| !can_be_field(unit, field)) {
            Some(&obstacle) => Err(obstacle),
            None => Ok(interface),
        }
    }

    /// The locals and parameters that the blocks mention.
    fn uses(&self, unit: &Unit, blocks: &[BlockId]) -> BTreeMap<VarId, Use> {
        let mut uses: BTreeMap<VarId, Use> = BTreeMap::new();
        for &block in blocks {
            unit[block].accesses(&mut |variable, access| {
                let found = uses.entry(variable).or_default();
                found.mentions += 1;
                found.is_changed |= access != Access::Read;
            });
        }

        // A closure declares its own parameters, wherever it stands.
        for expr in blocks.iter().flat_map(|&block| unit[block].exprs()) {
            expr.walk(&mut |part| {
                if let Op::Closure(parameters) = &part.op {
                    uses.retain(|variable, _| !parameters.contains(variable));
                }
            });
        }
        uses.retain(|id, _| {
            !matches!(unit[*id].home, Home::Field | Home::Constant) && !self.new_fields.contains(id)
        });
        uses
    }

    fn limit_inputs(&self, unit: &Unit, Interface { inputs, fields, result, .. }: &mut Interface) {
        inputs.retain(|input| !fields.contains(input));
        if inputs.len() > MOST_ARGUMENTS {
            // What the program mentions most is most likely its state.
            inputs.sort_by_key(|&input| {
                (Some(input) != *result, can_be_field(unit, input), self.mentions[input])
            });
            fields.extend(inputs.drain(MOST_ARGUMENTS..));
            inputs.sort_unstable();
        }
    }
}

/// A routine's own variable can be one only if it never needs a fresh start.
fn can_be_field(unit: &Unit, variable: VarId) -> bool {
    match unit[variable].scope {
        Scope::Unit => true,
        Scope::Routine(_) => unit[variable].home == Home::Local { preset: false },
        Scope::Temporary => false,
    }
}
