//! How the variables of a routine get into a section and out again.

use crate::ir::{Access, BlockId, Home, Scope, Unit, VarId};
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

    /// `None` if some variable can be neither passed nor shared.
    pub fn interface(
        &self,
        unit: &Unit,
        blocks: &[BlockId],
        exits: &[BlockId],
        runs_once: bool,
    ) -> Option<Interface> {
        let mut uses: BTreeMap<VarId, (usize, bool)> = BTreeMap::new();
        for &block in blocks {
            unit[block].accesses(&mut |variable, access| {
                let (mentions, changed) = uses.entry(variable).or_default();
                *mentions += 1;
                *changed |= access != Access::Read;
            });
        }
        uses.retain(|variable, _| {
            !matches!(unit[*variable].home, Home::Field | Home::Constant)
                && !self.new_fields.contains(variable)
        });

        let is_live = |variable, &block: &BlockId| {
            self.live.at(Liveness::start(block)).binary_search(&variable).is_ok()
        };
        let (mut interface, mut outputs) = (Interface::default(), Vec::new());
        for (variable, (mentions, changed)) in uses {
            let is_own = mentions == self.mentions[variable] && unit[variable].home != Home::Parameter;
            if is_own && runs_once {
                continue;
            }
            if self.usage.is_tracked(variable) {
                interface.locals.push(variable);
                if is_live(variable, &blocks[0]) {
                    interface.inputs.push(variable);
                }
                if changed && exits.iter().any(|exit| is_live(variable, exit)) {
                    outputs.push(variable);
                }
            } else if !(is_own && unit[variable].scope == Scope::Temporary) {
                interface.fields.push(variable);
            }
        }

        match (&outputs[..], exits) {
            ([only], [_]) => interface.result = Some(*only),
            _ => interface.fields.append(&mut outputs),
        }

        let Interface { inputs, fields, result, .. } = &mut interface;
        inputs.retain(|input| !fields.contains(input));
        if inputs.len() > MOST_ARGUMENTS {
            // What the program mentions most is most likely its state.
            inputs.sort_by_key(|&input| {
                (Some(input) != *result, can_be_field(unit, input), self.mentions[input])
            });
            fields.extend(inputs.drain(MOST_ARGUMENTS..));
            inputs.sort_unstable();
        }
        interface.fields.iter().all(|&field| can_be_field(unit, field)).then_some(interface)
    }
}

fn can_be_field(unit: &Unit, variable: VarId) -> bool {
    unit[variable].scope == Scope::Unit
        && (unit[variable].home != Home::Parameter || unit.parameters.contains(&variable))
}
