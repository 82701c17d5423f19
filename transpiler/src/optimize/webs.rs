//! Splits each variable into its independent uses, and finds every variable its home.
//!
//! BASIC programs use `I` for twenty unrelated things. A *web* is a set of assignments and reads
//! within one routine that values connect; it becomes a local. Webs that values connect across
//! GOSUBs are a *family*. A family is handed over as arguments and a result if that
//! keeps the signatures short, and is otherwise a field.
//!
//! ```text
//! 10 I=1: PRINT I      a web, and a family by itself
//! 20 I=2: GOSUB 100    another web, which becomes the argument
//! 100 PRINT I: RETURN  a web of the same family, which becomes the parameter
//! ```
//!
//! Both are found by union-find: each edge of the graph unites the values at its two ends.

use super::liveness::{Liveness, Point};
use super::usage::Usage;
use crate::ir::{Access, BlockId, Call, Exit, Home, RoutineId, Scope, Type, Unit, VarId};
use crate::table::{Table, id};
use petgraph::unionfind::UnionFind;
use std::collections::{HashMap, HashSet};

const MOST_ARGUMENTS: usize = 4;
/// A value that would be threaded through more routines than this is state, not an argument.
const MOST_ROUTINES: usize = 3;

/// For each variable, one that stands for its whole family.
pub type Families = Table<VarId, VarId>;

id!(
    /// A variable at a point where it is live, or an assignment to it. One stands for each web and family.
    Value
);

/// The caller's values that go into a call, and those that come out.
#[derive(Default)]
struct Handover {
    inputs: HashMap<VarId, Value>,
    outputs: HashMap<VarId, Value>,
}

/// The families that go into a subroutine, and those that come out.
struct Signature {
    inputs: Vec<Value>,
    outputs: Vec<Value>,
    escapes: bool,
}

struct Webs<'a> {
    usage: &'a Usage,
    live: &'a Liveness,
    /// The values at a point are numbered in a row, from this one.
    first_value: Table<Point, Value>,
    variable_of: Table<Value, VarId>,
    webs: UnionFind<usize>,
    families: UnionFind<usize>,
    /// The value that each mention of a tracked variable stands for, in the order of the graph.
    mentions: Vec<Value>,
    handovers: HashMap<BlockId, Handover>,
    /// The families that are fields.
    fields: HashSet<Value>,
    local_of_web: HashMap<Value, VarId>,
    /// All the families of one BASIC variable share a field.
    field_of: HashMap<VarId, VarId>,
}

pub fn split(unit: &mut Unit, usage: &Usage, live: &Liveness) -> Families {
    for variable in unit.variable_ids().filter(|&variable| !usage.is_tracked(variable)) {
        unit[variable].home = match unit[variable].scope {
            Scope::Temporary => unit[variable].home,
            Scope::Unit if usage.is_beyond_body[variable] => Home::Field,
            _ if unit.parameters.contains(&variable) => Home::Parameter,
            _ => Home::Local { preset: true },
        };
    }

    let mut webs = Webs::new(usage, live);
    let mut current = unit.per_variable(Value::new(0));
    for (routine, block) in usage.all_blocks() {
        webs.connect(unit, routine, block, &mut current);
    }
    webs.choose_fields(unit);

    webs.replace_mentions(unit);
    for routine in unit.routine_ids() {
        webs.set_signature(unit, routine);
    }
    for (routine, block) in usage.all_blocks() {
        webs.hand_over(unit, routine, block);
    }
    webs.families_of_variables(unit)
}

impl<'a> Webs<'a> {
    fn new(usage: &'a Usage, live: &'a Liveness) -> Self {
        let (mut first_value, mut variable_of) = (Table::default(), Vec::new());
        for point in (0..live.point_count()).map(Point::new) {
            first_value.push(Value::new(variable_of.len()));
            variable_of.extend(live.at(point));
        }

        Self {
            usage,
            live,
            first_value,
            webs: UnionFind::new(variable_of.len()),
            families: UnionFind::new(variable_of.len()),
            variable_of: variable_of.into(),
            mentions: Vec::new(),
            handovers: HashMap::new(),
            fields: HashSet::new(),
            local_of_web: HashMap::new(),
            field_of: HashMap::new(),
        }
    }

    fn values_at(&self, point: Point) -> impl Iterator<Item = (VarId, Value)> + use<'a> {
        self.live.at(point).iter().copied().zip((self.first_value[point].index()..).map(Value::new))
    }

    fn new_value(&mut self, variable: VarId) -> Value {
        self.families.new_set();
        self.webs.new_set();
        self.variable_of.push(variable)
    }

    fn family(&self, value: Value) -> Value {
        Value::new(self.families.find(value.index()))
    }

    /// The values with which a subroutine starts.
    fn inputs(&self, unit: &Unit, routine: RoutineId) -> Vec<(VarId, Value)> {
        let values = self.values_at(Liveness::start(unit[routine].entry));
        values.filter(|&(variable, _)| unit[variable].scope == Scope::Unit).collect()
    }

    /// Follows the values through one block. `current` is the value that each variable has.
    fn connect(
        &mut self,
        unit: &Unit,
        routine: RoutineId,
        block: BlockId,
        current: &mut Table<VarId, Value>,
    ) {
        for (variable, value) in self.values_at(Liveness::start(block)) {
            current[variable] = value;
        }

        for expr in unit[block].exprs() {
            expr.accesses(&mut |variable, access| {
                if self.usage.is_tracked(variable) {
                    if access == Access::Write {
                        current[variable] = self.new_value(variable);
                    }
                    self.mentions.push(current[variable]);
                }
            });
        }

        if let Exit::Call(call) = &unit[block].exit {
            let handover = self.connect_call(unit, call.routine, current);
            self.handovers.insert(block, handover);
        }

        for point in self.live.after(unit, routine, &unit[block].exit) {
            for (variable, value) in self.values_at(point) {
                self.webs.union(current[variable].index(), value.index());
                self.families.union(current[variable].index(), value.index());
            }
        }
    }

    /// The values on the two sides of a call are of one family, but not of one web.
    fn connect_call(
        &mut self,
        unit: &Unit,
        callee: RoutineId,
        current: &mut Table<VarId, Value>,
    ) -> Handover {
        let mut handover = Handover::default();
        for (variable, value) in self.inputs(unit, callee) {
            self.families.union(current[variable].index(), value.index());
            handover.inputs.insert(variable, current[variable]);
        }
        for (variable, value) in self.values_at(self.live.end(callee)) {
            current[variable] = self.new_value(variable);
            self.families.union(current[variable].index(), value.index());
            handover.outputs.insert(variable, current[variable]);
        }
        handover
    }

    fn signature(&self, unit: &Unit, routine: RoutineId) -> Signature {
        let family = |(_, value): (VarId, Value)| self.family(value);
        Signature {
            inputs: self.inputs(unit, routine).into_iter().map(family).collect(),
            outputs: self.values_at(self.live.end(routine)).map(family).collect(),
            escapes: unit[routine].escapes,
        }
    }

    fn choose_fields(&mut self, unit: &Unit) {
        let signatures: Vec<Signature> =
            unit.routine_ids().skip(1).map(|id| self.signature(unit, id)).collect();
        let mut routines_reached: HashMap<Value, usize> = HashMap::new();
        let mut returned: HashSet<Value> = HashSet::new();
        for Signature { inputs, outputs, .. } in &signatures {
            for &family in inputs.iter().chain(outputs).collect::<HashSet<_>>() {
                *routines_reached.entry(family).or_default() += 1;
            }
            returned.extend(outputs);
        }

        for (family, reached) in routines_reached {
            // A string that comes back stays a field, where it keeps its buffer.
            let ty = &unit[self.variable_of[family]].ty;
            let can_be_passed = ty.is_numeric() || (*ty == Type::Text && !returned.contains(&family));
            if reached > MOST_ROUTINES || !can_be_passed {
                self.fields.insert(family);
            }
        }

        // Only a hidden result, which says how to go on, passes between a handler and the failed statement.
        for handler in super::protocol::handlers(unit) {
            let Signature { inputs, outputs, .. } = &signatures[handler.index() - 1];
            let own_outputs = outputs.iter().filter(|&&family| !unit[self.variable_of[family]].hidden);
            self.fields.extend(inputs.iter().chain(own_outputs));
        }

        // A function has one result, and none when it escapes.
        for Signature { outputs, escapes, .. } in &signatures {
            if outputs.len() > 1 || *escapes {
                self.fields.extend(outputs);
            }
        }
        for Signature { inputs, .. } in &signatures {
            if inputs.iter().filter(|family| !self.fields.contains(family)).count() > MOST_ARGUMENTS {
                self.fields.extend(inputs);
            }
        }
    }

    fn is_field(&self, value: Value) -> bool {
        self.fields.contains(&self.family(value))
    }

    /// The variable that a value lives in.
    fn variable(&mut self, unit: &mut Unit, value: Value) -> VarId {
        let origin = self.variable_of[value];
        if self.is_field(value) {
            return *self.field_of.entry(origin).or_insert_with(|| unit.add_copy(origin, Home::Field));
        }

        let web = Value::new(self.webs.find_mut(value.index()));
        *self.local_of_web.entry(web).or_insert_with(|| unit.add_copy(origin, Home::Local { preset: false }))
    }

    fn replace_mentions(&mut self, unit: &mut Unit) {
        let values = std::mem::take(&mut self.mentions);
        let variables: Vec<VarId> = values.into_iter().map(|value| self.variable(unit, value)).collect();

        let mut variables = variables.into_iter();
        for (_, block) in self.usage.all_blocks() {
            for expr in unit[block].exprs_mut() {
                expr.accesses_mut(&mut |variable| {
                    if self.usage.is_tracked(*variable) {
                        *variable = variables.next().unwrap_or(*variable);
                    }
                });
            }
        }
    }

    /// Gives a routine its parameters and result, and presets what it reads before assigning.
    fn set_signature(&mut self, unit: &mut Unit, routine: RoutineId) {
        let is_subroutine = routine != RoutineId::BODY && !unit[routine].is_function();
        for (origin, value) in self.values_at(Liveness::start(unit[routine].entry)) {
            if self.is_field(value) {
                continue;
            }

            let variable = self.variable(unit, value);
            if let Some(position) = unit[routine].parameters.iter().position(|&parameter| parameter == origin)
            {
                unit[routine].parameters[position] = variable;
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

    /// What a subroutine returns, if anything.
    fn output(&self, routine: RoutineId) -> Option<(VarId, Value)> {
        self.values_at(self.live.end(routine)).find(|&(_, value)| !self.is_field(value))
    }

    /// Gives a RETURN its result, and a call its arguments and the variable for its result.
    fn hand_over(&mut self, unit: &mut Unit, routine: RoutineId, block: BlockId) {
        match unit[block].exit.clone() {
            Exit::Return(line) => {
                let result = self.output(routine).map(|(_, value)| self.variable(unit, value));
                unit[block].exit =
                    Exit::Finish(result.map(|result| Box::new(unit.read(result).on_line(line))));
            }
            Exit::Call(mut call) => {
                let handover = self.handovers.remove(&block).unwrap_or_default();
                self.complete_call(unit, &mut call, &handover);
                unit[block].exit = Exit::Call(call);
            }
            _ => {}
        }
    }

    fn complete_call(&mut self, unit: &mut Unit, call: &mut Call, handover: &Handover) {
        for parameter in unit[call.routine].parameters.clone() {
            let argument = self.variable(unit, handover.inputs[&unit[parameter].origin]);
            call.args.push(unit.read(argument).on_line(call.line));
        }

        if let Some((origin, _)) = self.output(call.routine)
            && self.live.at(Liveness::start(call.next)).contains(&origin)
        {
            call.result = Some(self.variable(unit, handover.outputs[&origin]));
        }
    }

    /// The first local of each family stands for it.
    fn families_of_variables(&self, unit: &Unit) -> Families {
        let mut locals: Vec<(VarId, Value)> =
            self.local_of_web.iter().map(|(&web, &local)| (local, web)).collect();
        locals.sort_unstable();

        let mut families: Families = unit.variable_ids().collect();
        let mut first_of = HashMap::new();
        for (local, web) in locals {
            families[local] = *first_of.entry(self.family(web)).or_insert(local);
        }
        families
    }
}
