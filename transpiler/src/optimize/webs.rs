//! Splits each variable into its independent uses, and finds every variable its home.
//!
//! BASIC programs use `I` for twenty unrelated things. A *web* is a set of assignments and reads
//! within one routine that values connect; it becomes a local. Webs that values connect across
//! GOSUBs are a *family*. A family is handed over as arguments and a result if that
//! keeps the signatures short, and is otherwise a field.

use super::liveness::{Liveness, Point};
use super::usage::Usage;
use crate::ir::{Access, BlockId, Exit, Home, RoutineId, Scope, Type, Unit, VarId};
use petgraph::unionfind::UnionFind;
use std::collections::{HashMap, HashSet};

const MOST_ARGUMENTS: usize = 4;
/// A value that would be threaded through more routines than this is state, not an argument.
const MOST_ROUTINES: usize = 3;

/// For each variable, one that stands for its whole family.
pub type Families = Vec<VarId>;

type Values = HashMap<VarId, usize>;

/// A *value* is a variable at a point where it is live, or an assignment to it.
struct Webs<'a> {
    usage: &'a Usage,
    live: &'a Liveness,
    first_value: Vec<usize>,
    variable_of: Vec<VarId>,
    webs: UnionFind<usize>,
    families: UnionFind<usize>,
    /// The value that each mention of a tracked variable stands for, in the order of the graph.
    mentions: Vec<usize>,
    /// At each call: the values that go in, and those that come out.
    handovers: HashMap<BlockId, (Values, Values)>,
    /// The families that are fields.
    fields: HashSet<usize>,
    made: HashMap<usize, VarId>,
    field_of: HashMap<VarId, VarId>,
}

pub fn split(unit: &mut Unit, usage: &Usage, live: &Liveness) -> Families {
    for variable in unit.variable_ids().filter(|variable| !usage.tracked[variable.0]) {
        unit[variable].home = match unit[variable].scope {
            Scope::Temporary => unit[variable].home,
            Scope::Unit if usage.beyond_body[variable.0] => Home::Field,
            _ if unit.parameters.contains(&variable) => Home::Parameter,
            _ => Home::Local { preset: true },
        };
    }
    let mut webs = Webs::new(usage, live);
    let mut current = vec![0; unit.variables.len()];
    usage.all_blocks().for_each(|(routine, block)| webs.connect(unit, routine, block, &mut current));
    webs.choose_fields(unit);
    webs.rewrite(unit)
}

impl<'a> Webs<'a> {
    fn new(usage: &'a Usage, live: &'a Liveness) -> Self {
        let (mut first_value, mut variable_of) = (Vec::new(), Vec::new());
        for point in (0..live.point_count()).map(Point) {
            first_value.push(variable_of.len());
            variable_of.extend(live.at(point));
        }
        let (webs, families) = (UnionFind::new(variable_of.len()), UnionFind::new(variable_of.len()));
        let (mentions, handovers, fields, made, field_of) = Default::default();
        Self {
            usage,
            live,
            first_value,
            variable_of,
            webs,
            families,
            mentions,
            handovers,
            fields,
            made,
            field_of,
        }
    }

    fn values_at(&self, point: Point) -> impl Iterator<Item = (VarId, usize)> + use<'a> {
        self.live.at(point).iter().copied().zip(self.first_value[point.0]..)
    }

    fn new_value(&mut self, variable: VarId) -> usize {
        self.variable_of.push(variable);
        self.families.new_set();
        self.webs.new_set()
    }

    fn inputs(&self, unit: &Unit, routine: RoutineId) -> Vec<(VarId, usize)> {
        self.values_at(Liveness::start(unit[routine].entry))
            .filter(|(variable, _)| unit[*variable].scope == Scope::Unit)
            .collect()
    }

    fn connect(&mut self, unit: &Unit, routine: RoutineId, block: BlockId, current: &mut [usize]) {
        self.values_at(Liveness::start(block)).for_each(|(variable, value)| current[variable.0] = value);
        for expr in unit[block].exprs() {
            expr.accesses(&mut |variable, access| {
                if self.usage.tracked[variable.0] {
                    if access == Access::Write {
                        current[variable.0] = self.new_value(variable);
                    }
                    self.mentions.push(current[variable.0]);
                }
            });
        }
        if let Exit::Call(call) = &unit[block].exit {
            let (mut inputs, mut outputs) = (HashMap::new(), HashMap::new());
            for (variable, value) in self.inputs(unit, call.routine) {
                self.families.union(current[variable.0], value);
                inputs.insert(variable, current[variable.0]);
            }
            for (variable, value) in self.values_at(self.live.end(call.routine)) {
                current[variable.0] = self.new_value(variable);
                self.families.union(current[variable.0], value);
                outputs.insert(variable, current[variable.0]);
            }
            self.handovers.insert(block, (inputs, outputs));
        }
        for point in self.live.after(unit, routine, &unit[block].exit) {
            for (variable, value) in self.values_at(point) {
                self.webs.union(current[variable.0], value);
                self.families.union(current[variable.0], value);
            }
        }
    }

    fn choose_fields(&mut self, unit: &Unit) {
        let mut routines_reached: HashMap<usize, usize> = HashMap::new();
        let mut signatures = Vec::new();
        for routine in unit.routine_ids().skip(1) {
            let family = |(_, value): (VarId, usize)| self.families.find(value);
            let inputs: Vec<usize> = self.inputs(unit, routine).into_iter().map(family).collect();
            let outputs: Vec<usize> = self.values_at(self.live.end(routine)).map(family).collect();
            inputs
                .iter()
                .chain(&outputs)
                .collect::<HashSet<_>>()
                .into_iter()
                .for_each(|&family| *routines_reached.entry(family).or_default() += 1);
            signatures.push((inputs, outputs, unit[routine].escapes));
        }
        // A string that comes back stays a field, where it keeps its room.
        let returned: HashSet<usize> =
            signatures.iter().flat_map(|signature| &signature.1).copied().collect();
        let fits = |family: usize, reached: usize| {
            let ty = &unit[self.variable_of[family]].ty;
            reached <= MOST_ROUTINES
                && (ty.is_numeric() || (*ty == Type::Text && !returned.contains(&family)))
        };
        self.fields = routines_reached
            .into_iter()
            .filter(|&(family, reached)| !fits(family, reached))
            .map(|(family, _)| family)
            .collect();
        for (_, outputs, escapes) in &signatures {
            if outputs.len() > 1 || *escapes {
                self.fields.extend(outputs);
            }
        }
        for (inputs, ..) in &signatures {
            if inputs.iter().filter(|family| !self.fields.contains(family)).count() > MOST_ARGUMENTS {
                self.fields.extend(inputs);
            }
        }
    }

    fn is_field(&self, value: usize) -> bool {
        self.fields.contains(&self.families.find(value))
    }

    /// The variable that a value lives in.
    fn variable(&mut self, unit: &mut Unit, value: usize) -> VarId {
        let origin = self.variable_of[value];
        let mut make = |home| {
            unit.variables.push(crate::ir::Variable { home, ..unit[origin].clone() });
            VarId(unit.variables.len() - 1)
        };
        if self.is_field(value) {
            return *self.field_of.entry(origin).or_insert_with(|| make(Home::Field));
        }
        *self.made.entry(self.webs.find_mut(value)).or_insert_with(|| make(Home::Local { preset: false }))
    }

    fn rewrite(mut self, unit: &mut Unit) -> Families {
        let usage = self.usage;
        let mentions: Vec<VarId> =
            std::mem::take(&mut self.mentions).into_iter().map(|value| self.variable(unit, value)).collect();
        let mut mentions = mentions.into_iter();
        for (_, block) in usage.all_blocks() {
            for expr in unit[block].exprs_mut() {
                expr.accesses_mut(&mut |variable| {
                    if usage.tracked[variable.0] {
                        *variable = mentions.next().unwrap_or(*variable);
                    }
                });
            }
        }
        unit.routine_ids().for_each(|routine| self.sign(unit, routine));
        usage.all_blocks().for_each(|(routine, block)| self.hand_over(unit, routine, block));

        let mut families: Families = unit.variable_ids().collect();
        let mut made: Vec<(usize, VarId)> = self.made.into_iter().collect();
        made.sort_by_key(|&(_, variable)| variable);
        let mut first_of = HashMap::new();
        for (value, variable) in made {
            families[variable.0] = *first_of.entry(self.families.find_mut(value)).or_insert(variable);
        }
        families
    }

    /// Gives a routine its parameters and result, and presets what it reads before assigning.
    fn sign(&mut self, unit: &mut Unit, routine: RoutineId) {
        let is_subroutine = routine != RoutineId::BODY && !unit[routine].is_function();
        for (origin, value) in self.values_at(Liveness::start(unit[routine].entry)) {
            if self.is_field(value) {
                continue;
            }
            let variable = self.variable(unit, value);
            unit[variable].home = Home::Parameter;
            if let Some(parameter) =
                unit[routine].parameters.iter_mut().find(|parameter| **parameter == origin)
            {
                *parameter = variable;
            } else if is_subroutine && unit[origin].scope == Scope::Unit {
                unit[routine].parameters.push(variable);
            } else {
                unit[variable].home = Home::Local { preset: true };
            }
        }
        for parameter in unit[routine].parameters.clone() {
            unit[parameter].home = Home::Parameter;
        }
        if let Some((origin, _)) = self.output(routine) {
            unit[routine].result = unit[origin].ty.clone();
        }
    }

    fn output(&self, routine: RoutineId) -> Option<(VarId, usize)> {
        self.values_at(self.live.end(routine)).find(|&(_, value)| !self.is_field(value))
    }

    fn hand_over(&mut self, unit: &mut Unit, routine: RoutineId, block: BlockId) {
        match unit[block].exit.clone() {
            Exit::Return(line) => {
                let result = self.output(routine).map(|(_, value)| self.variable(unit, value));
                unit[block].exit = Exit::Finish(result.map(|result| unit.read(result).on_line(line)));
            }
            Exit::Call(mut call) => {
                let (inputs, outputs) = self.handovers.remove(&block).unwrap_or_default();
                for parameter in unit[call.routine].parameters.clone() {
                    let argument = self.variable(unit, inputs[&unit[parameter].origin]);
                    call.args.push(unit.read(argument).on_line(call.line));
                }
                let wanted =
                    |(origin, _): &(VarId, usize)| self.live.at(Liveness::start(call.next)).contains(origin);
                call.result = self
                    .output(call.routine)
                    .filter(wanted)
                    .map(|(origin, _)| self.variable(unit, outputs[&origin]));
                unit[block].exit = Exit::Call(call);
            }
            _ => {}
        }
    }
}
