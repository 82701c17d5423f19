//! DIM, ERASE and OPTION BASE, which act when they are executed, and arrays that their first use makes.
//!
//! An array that can only ever have one shape gets it before the program starts. Any other starts
//! empty, which stands for not existing.

use super::{chain, fail, stored_type};
use crate::ir::{Exit, Expr, Meaning, Relation, RuntimeFn, Type, VarId};
use crate::lower::arrays::{DEFAULT_BOUND, subscripts};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::interpreted::Done;
use crate::lower::variables::Key;
use crate::syntax::ast::{self, DimItem, ExprKind, Kind, Name};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Larger arrays are left to the runtime's DIM, which can refuse them.
const MOST_FIXED_ELEMENTS: f64 = 4e6;
const ILLEGAL_CALL: i64 = 5;

/// Arrays go by their key with a rank of 0 here, as a name has one array whatever its rank.
#[derive(Default)]
pub struct Plans {
    ranks: BTreeMap<Key, BTreeSet<usize>>,
    /// The bounds of those with one shape.
    fixed: HashMap<Key, Vec<i64>>,
    /// The DIMs of such arrays that note having been executed.
    flagged: BTreeSet<usize>,
    surely_exists: Done<Key>,
    may_exist: Done<Key>,
    /// The lowest subscript, where that depends on the path.
    base: Option<VarId>,
}

fn plans<'a>(lowerer: &'a Lowerer) -> &'a Plans {
    &lowerer.interpreted.microsoft.arrays
}

/// The arrays whose elements the expressions name, with their ranks.
fn elements(lowerer: &Lowerer, exprs: Vec<&ast::Expr>) -> Vec<(Key, usize)> {
    let mut found = Vec::new();
    for expr in exprs {
        expr.walk(&mut |part| {
            if let ExprKind::Element(name, subscripts) = &part.kind {
                found.push((lowerer.own.key(lowerer, name), subscripts.len()));
            }
        });
    }
    found
}

/// What the statements do with arrays, step by step.
#[derive(Default)]
struct Mentions {
    /// With the bounds, if they are all constants.
    dims: Vec<Vec<(Key, Option<Vec<i64>>)>>,
    uses: Vec<Vec<Key>>,
    /// Those that the functions which it calls may use.
    called: Vec<Vec<Key>>,
    erases: Vec<Vec<Key>>,
}

fn mentions(lowerer: &mut Lowerer, ranks: &mut BTreeMap<Key, BTreeSet<usize>>) -> Mentions {
    let (outline, mut found) = (lowerer.outline.clone(), Mentions::default());
    let mut in_functions = BTreeSet::new();
    for (step, kind) in outline.kinds() {
        lowerer.step = step;
        let (mut used, mut dims, mut erases) = (elements(lowerer, kind.exprs()), Vec::new(), Vec::new());
        used.iter().for_each(|(key, rank)| _ = ranks.entry(key.clone()).or_default().insert(*rank));
        match kind {
            Kind::Def { .. } => in_functions.extend(used.drain(..).map(|(key, _)| key)),
            Kind::List("ERASE", names) => {
                erases.extend(names.iter().filter_map(|name| Some(lowerer.own.key(lowerer, name.name()?))))
            }
            Kind::Dim(items) => {
                for item in items {
                    let DimItem::Variable(name, bounds) = item else { continue };
                    if bounds.is_empty() {
                        continue;
                    }
                    let key = lowerer.own.key(lowerer, name);
                    ranks.entry(key.clone()).or_default().insert(bounds.len());
                    dims.push((
                        key,
                        bounds.iter().map(|bound| Some(bound.constant()?.round() as i64)).collect(),
                    ));
                }
            }
            _ => {}
        }
        found.uses.push(used.into_iter().map(|(key, _)| key).collect());
        found.dims.push(dims);
        found.erases.push(erases);
    }
    lowerer.step = 0;
    found.called = outline
        .kinds()
        .map(
            |(_, kind)| {
                if calls_function(kind) { in_functions.iter().cloned().collect() } else { Vec::new() }
            },
        )
        .collect();
    found
}

fn calls_function(kind: &Kind) -> bool {
    let mut calls = false;
    kind.walk_exprs(&mut |expr| calls |= matches!(expr.kind, ExprKind::Function(..)));
    calls && !matches!(kind, Kind::Def { .. })
}

pub fn plan(lowerer: &mut Lowerer) {
    let (paths, mut ranks) = (lowerer.interpreted.paths.clone(), BTreeMap::new());
    let Mentions { dims, uses, called, erases } = mentions(lowerer, &mut ranks);
    let steps = 0..dims.len();
    let clears = lowerer.interpreted.microsoft.clears.clone();
    let undoes = |step: usize, key: &Key| clears.contains(&step) || erases[step].contains(key);
    let dimensioned: Vec<Vec<Key>> =
        dims.iter().map(|dims| dims.iter().map(|dim| dim.0.clone()).collect()).collect();
    let made: Vec<Vec<Key>> =
        steps.clone().map(|step| [&dimensioned[step][..], &uses[step]].concat()).collect();
    let touched: Vec<Vec<Key>> =
        steps.clone().map(|step| [&made[step][..], &called[step]].concat()).collect();
    let after_dim = paths.certain(&dimensioned, undoes);
    let mut plans = Plans {
        surely_exists: paths.certain(&made, undoes),
        may_exist: paths.possible(&touched, undoes),
        ..Plans::default()
    };
    plans.base = find_base(lowerer, &touched, &clears);

    let mut unsettled: BTreeSet<&Key> = erases.iter().flatten().collect();
    for step in steps {
        let is_early = |key: &&Key| !after_dim.steps_giving(key).is_empty() && !after_dim.holds(step, key);
        unsettled.extend(uses[step].iter().chain(&called[step]).filter(is_early));
    }
    let mut shapes: HashMap<&Key, Vec<&Option<Vec<i64>>>> = HashMap::new();
    dims.iter().flatten().for_each(|(key, bounds)| shapes.entry(key).or_default().push(bounds));
    for (key, ranks) in &ranks {
        if unsettled.contains(key)
            || ranks.len() > 1
            || !clears.is_empty()
            || plans.base.is_some()
            || chain::may_arrive(lowerer, key)
        {
            continue;
        }
        let bounds = match shapes.get(key).map(|shapes| &shapes[..]) {
            None => ranks.first().map(|&rank| vec![DEFAULT_BOUND; rank]),
            Some([only]) => (*only).clone(),
            Some(_) => None,
        };
        let fits = |bounds: &Vec<i64>| {
            bounds.iter().all(|bound| (lowerer.arrays.base..=i16::MAX.into()).contains(bound))
                && bounds.iter().map(|&bound| bound as f64 + 1.0).product::<f64>() <= MOST_FIXED_ELEMENTS
        };
        plans.fixed.extend(bounds.filter(fits).map(|bounds| (key.clone(), bounds)));
    }
    plans.ranks = ranks;
    lowerer.interpreted.microsoft.arrays = plans;
}

/// Settles OPTION BASE now, unless an array can be made both with and without it.
fn find_base(lowerer: &mut Lowerer, touched: &[Vec<Key>], clears: &BTreeSet<usize>) -> Option<VarId> {
    let option =
        |(_, kind): (usize, &Kind)| if let Kind::OptionBase(base) = kind { vec![*base] } else { Vec::new() };
    let options: Vec<Vec<i64>> = lowerer.outline.kinds().map(option).collect();
    if !options.contains(&vec![1]) && !may_inherit_base(lowerer) {
        return None;
    }
    let needs_base = |step: usize| {
        !touched[step].is_empty() || matches!(lowerer.outline.steps[step].kind, Kind::Chain { .. })
    };
    let chosen = lowerer.interpreted.paths.certain(&options, |step, _| clears.contains(&step));
    if !options.contains(&vec![0])
        && (0..touched.len()).all(|step| !needs_base(step) || chosen.holds(step, &1))
    {
        lowerer.arrays.base = 1;
        return None;
    }
    Some(lowerer.hidden("array_base", Type::Integer))
}

/// A CHAIN that passes variables passes OPTION BASE too.
pub fn may_inherit_base(lowerer: &Lowerer) -> bool {
    chain::receives(lowerer) && lowerer.catalog.any_counts_from_one(lowerer.index)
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
    let array = lowerer.variable_for(key, |_| ty);
    bounds.into_iter().for_each(|bounds| lowerer.give_bounds(array, &bounds, true));
    array
}

/// The name's variables: one for each rank that it is used with.
fn variables(lowerer: &mut Lowerer, key: &Key) -> Vec<VarId> {
    let ranks = plans(lowerer).ranks.get(key).cloned().unwrap_or_default();
    ranks.into_iter().map(|rank| variable(lowerer, Key { rank, ..key.clone() })).collect()
}

fn any_exists(lowerer: &Lowerer, arrays: Vec<VarId>) -> Expr {
    let exists =
        |array| Expr::call(RuntimeFn::function("exists"), vec![lowerer.unit.read(array)], Type::Bool);
    arrays
        .into_iter()
        .map(exists)
        .reduce(|all, one| Expr::logic(false, all, one))
        .unwrap_or(Expr::bool(false))
}

fn create(lowerer: &mut Lowerer, key: &Key, bounds: Vec<Expr>) {
    let array = variable(lowerer, Key { rank: bounds.len(), ..key.clone() });
    let base = base(lowerer);
    let zeros = RuntimeFn::function("dim").fails().means(Meaning::Zeros(i16::MAX.into()));
    lowerer.set(array, Expr::call(zeros, vec![base, subscripts(bounds)], lowerer.unit[array].ty.clone()));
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
    let key = lowerer.own.key(lowerer, name);
    let is_listed_twice =
        plans(lowerer).may_exist.steps_giving(&key).iter().filter(|&&step| step == lowerer.step).count() > 1;
    let may_exist = plans(lowerer).may_exist.holds(lowerer.step, &key)
        || is_listed_twice
        || chain::may_arrive(lowerer, &key);
    if plans(lowerer).fixed.contains_key(&key) {
        // Such an array has no other DIM, so one flag serves the whole statement.
        if may_exist && lowerer.interpreted.microsoft.arrays.flagged.insert(lowerer.step) {
            let flag = lowerer.hidden(&format!("dim_{}_done", lowerer.line()), Type::Bool);
            lowerer.when(lowerer.unit.read(flag), |lowerer| fail(lowerer, "duplicate_definition"));
            lowerer.set(flag, Expr::bool(true));
        }
        return Ok(());
    }
    create_missing(lowerer, written.iter().collect(), surely_exists);
    let bounds = written.iter().map(|bound| lowerer.count(bound)).collect::<Lowered<_>>()?;
    if may_exist {
        let arrays = variables(lowerer, &key);
        lowerer.when(any_exists(lowerer, arrays), |lowerer| fail(lowerer, "duplicate_definition"));
    }
    create(lowerer, &key, bounds);
    Ok(())
}

pub fn erase(lowerer: &mut Lowerer, name: &Name) {
    let arrays = variables(lowerer, &lowerer.own.key(lowerer, name));
    lowerer.when(any_exists(lowerer, arrays.clone()).inverted(), |lowerer| {
        lowerer.leave(Exit::Fail(Expr::run(RuntimeFn::action("error"), vec![Expr::whole(ILLEGAL_CALL)])));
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
    lowerer.when(clashes, |lowerer| fail(lowerer, "duplicate_definition"));
    lowerer.set(current, Expr::whole(base));
}

/// What CLEAR must reset besides the program's own variables.
pub fn hidden_state(lowerer: &Lowerer) -> Option<VarId> {
    plans(lowerer).base
}
