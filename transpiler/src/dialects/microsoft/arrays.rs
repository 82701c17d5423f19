//! DIM, ERASE and OPTION BASE, which act when they are executed, and arrays that their first use makes.
//!
//! An array that can only ever have one shape gets it before the program starts. Any other starts
//! empty, which stands for not existing.

use super::lower::{state, state_mut, stored_type};
use super::statement::Statement;
use super::{chain, rt};
use crate::ir::{Expr, Relation, Type, VarId};
use crate::lower::interpreted::Done;
use crate::lower::{DEFAULT_BOUND, Key, Lowered, Lowerer, PerStep, StepId, subscripts};
use crate::syntax::ast::{self, DimItem, ExprKind, Kind, Name};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use thin_vec::ThinVec;

/// Larger arrays are left to the runtime's DIM, which can refuse them.
const MOST_FIXED_ELEMENTS: f64 = 4e6;
const ILLEGAL_CALL: i64 = 5;

/// Arrays go by their key with a rank of 0 here, as a name has one array whatever its rank.
#[derive(Default)]
pub struct Plans {
    ranks: BTreeMap<Key, BTreeSet<usize>>,
    /// The bounds of those with one shape.
    fixed: HashMap<Key, Vec<i64>>,
    /// The DIMs of such arrays that note having been executed, or that run only once.
    settled: BTreeSet<StepId>,
    surely_exists: Done<Key>,
    may_exist: Done<Key>,
    /// The lowest subscript, where that depends on the path.
    base: Option<VarId>,
}

fn plans<'a>(lowerer: &'a Lowerer) -> &'a Plans {
    &state(lowerer).arrays
}

/// The arrays whose elements the expressions name, with their ranks.
fn elements(lowerer: &Lowerer, exprs: Vec<&ast::Expr>) -> Vec<(Key, usize)> {
    let mut found = Vec::new();
    for expr in exprs {
        expr.walk(&mut |part| {
            if let ExprKind::Element(name, subscripts) = &part.kind {
                found.push((lowerer.key(name), subscripts.len()));
            }
        });
    }
    found
}

/// What one statement does with arrays, which is mostly nothing.
#[derive(Default)]
struct Mentions {
    /// With the bounds, if they are all constants.
    dims: ThinVec<(Key, Option<Vec<i64>>)>,
    uses: ThinVec<Key>,
    /// Those that the functions which it calls may use.
    called: ThinVec<Key>,
    erases: ThinVec<Key>,
}

impl Mentions {
    fn dimensioned(&self) -> Vec<Key> {
        self.dims.iter().map(|(key, _)| key.clone()).collect()
    }

    /// Those that exist after it.
    fn made(&self) -> Vec<Key> {
        [&self.dimensioned()[..], &self.uses].concat()
    }

    /// Those that may.
    fn touched(&self) -> Vec<Key> {
        [&self.made()[..], &self.called].concat()
    }
}

/// Also notes the ranks with which each array is used.
fn mentions(lowerer: &mut Lowerer, ranks: &mut BTreeMap<Key, BTreeSet<usize>>) -> PerStep<Mentions> {
    let outline = lowerer.outline.clone();
    let of_step = |(step, kind)| lowerer.at_step(step, |lowerer| mentions_of(lowerer, kind, ranks));
    let mut all: PerStep<Mentions> = outline.kinds().map(of_step).collect();
    for (step, bounds) in super::opening::sure_dims(lowerer) {
        all[step].dims.iter_mut().zip(bounds).for_each(|((_, known), bounds)| *known = Some(bounds));
    }

    // A function uses its arrays when it is called. Any call is taken to be of any function.
    let is_def = |step: StepId| matches!(outline[step].kind, Kind::Def { .. });
    let defs = outline.steps.ids().filter(|&step| is_def(step));
    let in_functions: BTreeSet<Key> = defs.flat_map(|def| std::mem::take(&mut all[def].uses)).collect();
    for (step, _) in outline.kinds().filter(|&(step, kind)| !is_def(step) && !kind.called().is_empty()) {
        all[step].called = in_functions.iter().cloned().collect();
    }
    all
}

fn mentions_of(lowerer: &Lowerer, kind: &Kind, ranks: &mut BTreeMap<Key, BTreeSet<usize>>) -> Mentions {
    let mut found = Mentions::default();
    for (key, rank) in elements(lowerer, kind.exprs()) {
        ranks.entry(key.clone()).or_default().insert(rank);
        found.uses.push(key);
    }

    if let Kind::Dim(items) = kind {
        for (name, bounds) in
            items.iter().filter_map(DimItem::variable).filter(|(_, bounds)| !bounds.is_empty())
        {
            let constants = bounds.iter().map(|bound| Some(bound.constant()?.round() as i64)).collect();
            ranks.entry(lowerer.key(name)).or_default().insert(bounds.len());
            found.dims.push((lowerer.key(name), constants));
        }
    } else if let Some(Statement::Erase(names)) = kind.downcast() {
        found.erases = names.iter().filter_map(ast::Expr::name).map(|name| lowerer.key(name)).collect();
    }
    found
}

pub fn plan(lowerer: &mut Lowerer) {
    let (paths, clears) = (lowerer.paths(), state(lowerer).chain.clears.clone());
    let mut ranks = BTreeMap::new();
    let mentions = mentions(lowerer, &mut ranks);
    let each = |of: fn(&Mentions) -> Vec<Key>| mentions.values().map(of);
    let undoes = |step: StepId, key: &Key| clears.contains(&step) || mentions[step].erases.contains(key);

    let base = find_base(lowerer, &mentions, &clears);
    let fixed = if clears.is_empty() && base.is_none() {
        fixed_bounds(lowerer, &mentions, &ranks, &paths.certain(each(Mentions::dimensioned), undoes))
    } else {
        HashMap::new()
    };

    state_mut(lowerer).arrays = Plans {
        ranks,
        fixed,
        settled: super::opening::sure_dims(lowerer).into_keys().collect(),
        surely_exists: paths.certain(each(Mentions::made), undoes),
        may_exist: paths.possible(each(Mentions::touched), undoes),
        base,
    };
}

/// The arrays that are never erased, and have no DIM or else one with constants that comes before every use.
fn fixed_bounds(
    lowerer: &Lowerer,
    mentions: &PerStep<Mentions>,
    ranks: &BTreeMap<Key, BTreeSet<usize>>,
    after_dim: &Done<Key>,
) -> HashMap<Key, Vec<i64>> {
    let mut unsettled: BTreeSet<&Key> = BTreeSet::new();
    let mut shapes: HashMap<&Key, Vec<&Option<Vec<i64>>>> = HashMap::new();
    for (step, Mentions { dims, uses, called, erases }) in mentions.iter() {
        let is_early = |key: &&Key| !after_dim.steps_giving(key).is_empty() && !after_dim.holds(step, key);
        unsettled.extend(uses.iter().chain(called).filter(is_early).chain(erases));
        dims.iter().for_each(|(key, bounds)| shapes.entry(key).or_default().push(bounds));
    }

    let fits = |bounds: &Vec<i64>| {
        bounds.iter().all(|bound| (lowerer.arrays.base..=i16::MAX.into()).contains(bound))
            && bounds.iter().map(|&bound| bound as f64 + 1.0).product::<f64>() <= MOST_FIXED_ELEMENTS
    };
    let mut fixed = HashMap::new();
    for (key, ranks) in ranks {
        let bounds = match shapes.get(key).map(Vec::as_slice) {
            _ if unsettled.contains(key) || ranks.len() > 1 || chain::may_arrive(lowerer, key) => None,
            None => ranks.first().map(|&rank| vec![DEFAULT_BOUND; rank]),
            Some([only]) => (*only).clone(),
            Some(_) => None,
        };
        fixed.extend(bounds.filter(fits).map(|bounds| (key.clone(), bounds)));
    }
    fixed
}

/// Settles OPTION BASE now, unless an array can be made both with and without it.
fn find_base(
    lowerer: &mut Lowerer,
    mentions: &PerStep<Mentions>,
    clears: &BTreeSet<StepId>,
) -> Option<VarId> {
    let outline = lowerer.outline.clone();
    let chooses = |wanted: i64| outline.has(|kind| matches!(kind, Kind::OptionBase(base) if *base == wanted));
    if !chooses(1) && !may_inherit_base(lowerer) {
        return None;
    }

    let options = outline
        .kinds()
        .map(|(_, kind)| if let Kind::OptionBase(base) = kind { vec![*base] } else { Vec::new() });
    let chosen = lowerer.paths().certain(options, |step, _| clears.contains(&step));
    let needs_base = |&step: &StepId| {
        !mentions[step].touched().is_empty() || matches!(outline[step].kind, Kind::Chain { .. })
    };
    if !chooses(0) && mentions.ids().filter(needs_base).all(|step| chosen.holds(step, &1)) {
        lowerer.arrays.base = 1;
        return None;
    }
    Some(lowerer.hidden("array_base", Type::Integer))
}

/// A CHAIN that passes variables passes OPTION BASE too.
pub fn may_inherit_base(lowerer: &Lowerer) -> bool {
    let mut peers = lowerer.catalog.peers(lowerer.index);
    chain::receives(lowerer) && peers.any(|(_, peer)| peer.has(|kind| matches!(kind, Kind::OptionBase(1))))
}

/// The lowest subscript of an array that is made now.
pub fn base(lowerer: &Lowerer) -> Expr {
    plans(lowerer).base.map_or(Expr::whole(lowerer.arrays.base), |base| lowerer.unit.read(base))
}

/// The variable for a key with its rank.
pub fn variable(lowerer: &mut Lowerer, key: Key) -> VarId {
    let (is_new, ty) =
        (!lowerer.variables.known.contains_key(&key), Type::array_of(stored_type(lowerer, &key)));
    let bounds = plans(lowerer).fixed.get(&Key { rank: 0, ..key.clone() }).filter(|_| is_new).cloned();
    let array = lowerer.variable_for(key, ty);
    if let Some(bounds) = bounds {
        lowerer.give_bounds(array, &bounds, true);
    }
    array
}

/// The name's variables: one for each rank that it is used with.
fn variables(lowerer: &mut Lowerer, key: &Key) -> Vec<VarId> {
    let ranks = plans(lowerer).ranks.get(key).cloned().unwrap_or_default();
    ranks.into_iter().map(|rank| variable(lowerer, Key { rank, ..key.clone() })).collect()
}

fn any_exists(lowerer: &Lowerer, arrays: Vec<VarId>) -> Expr {
    let tests = arrays.into_iter().map(|array| rt::exists(lowerer.unit.read(array)));
    tests.reduce(|any, test| Expr::logic(false, any, test)).unwrap_or(Expr::bool(false))
}

/// Fails with "Duplicate definition" if the condition holds.
fn refuse_when(lowerer: &mut Lowerer, condition: Expr) {
    lowerer.when(condition, |lowerer| lowerer.leave_by(rt::duplicate_definition()));
}

fn create(lowerer: &mut Lowerer, key: &Key, bounds: Vec<Expr>) {
    let array = variable(lowerer, Key { rank: bounds.len(), ..key.clone() });
    lowerer.set(array, rt::dim(base(lowerer), subscripts(bounds), lowerer.unit[array].ty.clone()));
}

pub fn create_on_first_use(lowerer: &mut Lowerer, kind: &Kind) {
    // A DIM's bounds may use the arrays that it has just made, so it sees to each bound in turn.
    if !matches!(kind, Kind::Def { .. } | Kind::Dim(_)) {
        create_missing(lowerer, kind.exprs(), surely_exists);
    }
}

fn surely_exists(lowerer: &Lowerer, key: &Key) -> bool {
    plans(lowerer).surely_exists.holds(lowerer.step, key)
}

/// Gives the default bounds to each array of the expressions that does not exist yet.
pub fn create_missing(
    lowerer: &mut Lowerer,
    exprs: Vec<&ast::Expr>,
    exists: impl Fn(&Lowerer, &Key) -> bool,
) {
    for (key, rank) in elements(lowerer, exprs).into_iter().collect::<BTreeSet<_>>() {
        if !plans(lowerer).fixed.contains_key(&key) && !exists(lowerer, &key) {
            let arrays = variables(lowerer, &key);
            lowerer.when(any_exists(lowerer, arrays).inverted(), |lowerer| {
                create(lowerer, &key, vec![Expr::whole(DEFAULT_BOUND); rank])
            });
        }
    }
}

pub fn dim(lowerer: &mut Lowerer, item: &DimItem) -> Lowered {
    let DimItem::Variable(name, written) = item else { return Ok(()) };
    if written.is_empty() {
        return Ok(());
    }
    let key = lowerer.key(name);
    let is_listed_twice =
        plans(lowerer).may_exist.steps_giving(&key).iter().filter(|&&step| step == lowerer.step).count() > 1;
    let may_exist = plans(lowerer).may_exist.holds(lowerer.step, &key)
        || is_listed_twice
        || chain::may_arrive(lowerer, &key);

    if plans(lowerer).fixed.contains_key(&key) {
        let step = lowerer.step;
        // Such an array has no other DIM, so one flag serves the whole statement.
        if may_exist && state_mut(lowerer).arrays.settled.insert(step) {
            let flag = lowerer.hidden(&format!("dim_{}_done", lowerer.line()), Type::Bool);
            refuse_when(lowerer, lowerer.unit.read(flag));
            lowerer.set(flag, Expr::bool(true));
        }
        return Ok(());
    }

    create_missing(lowerer, written.iter().collect(), surely_exists);
    let bounds = written.iter().map(|bound| lowerer.count(bound)).collect::<Lowered<_>>()?;
    if may_exist {
        let arrays = variables(lowerer, &key);
        refuse_when(lowerer, any_exists(lowerer, arrays));
    }
    create(lowerer, &key, bounds);
    Ok(())
}

pub fn erase(lowerer: &mut Lowerer, name: &Name) {
    let arrays = variables(lowerer, &lowerer.key(name));
    lowerer.when(any_exists(lowerer, arrays.clone()).inverted(), |lowerer| {
        lowerer.leave_by(rt::error(Expr::whole(ILLEGAL_CALL)));
    });
    arrays.into_iter().for_each(|array| chain::reset(lowerer, array));
}

pub fn option_base(lowerer: &mut Lowerer, base: i64) {
    let Some(current) = plans(lowerer).base else { return };
    let keys: Vec<Key> = plans(lowerer).ranks.keys().cloned().collect();
    let arrays = keys.iter().flat_map(|key| variables(lowerer, key)).collect();
    let changes = Expr::compare(Relation::NotEqual, lowerer.unit.read(current), Expr::whole(base));
    // A base of 1 has been chosen, but 0 holds only once there is an array.
    let clashes = if base == 0 { changes } else { Expr::logic(true, changes, any_exists(lowerer, arrays)) };
    refuse_when(lowerer, clashes);
    lowerer.set(current, Expr::whole(base));
}

/// What CLEAR must reset besides the program's own variables.
pub fn hidden_state(lowerer: &Lowerer) -> Option<VarId> {
    plans(lowerer).base
}
