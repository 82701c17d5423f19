//! The new number of each old one.

use super::Steps;
use super::references::{Reference, Sense};
use crate::diagnostic::Span;
use crate::source::LineRules;
use crate::source::SourceLine;
use crate::syntax::ast::Line;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

/// For the main program or one SUB.
pub struct Numbering {
    /// Where each line's own number stands, and what it becomes.
    pub own_numbers: Vec<(Span, u32)>,
    new: BTreeMap<u32, u32>,
    /// The new numbers of the whole file.
    taken: std::rc::Rc<BTreeSet<u32>>,
    allowed: RangeInclusive<u32>,
}

impl Numbering {
    /// The numbers run on from one program to the next. A line that was typed over or deleted keeps
    /// the number of whatever replaced it.
    pub fn of_each(
        programs: &[&[Line]],
        replaced: &[SourceLine],
        rules: &LineRules,
        steps: Steps,
    ) -> Result<Vec<Self>, String> {
        // Lines are replaced only where the whole file is sorted by number.
        let mut replaced: Vec<(u32, Span)> =
            replaced.iter().map(|line| (line.number, line.number_span.clone())).collect();
        replaced.sort_by_key(|(number, _)| *number);
        let (mut next, mut all) = (u64::from(steps.start), Vec::new());
        for (index, lines) in programs.iter().enumerate() {
            let limit =
                programs.get(index + 1).and_then(|next| next.first()).map_or(u32::MAX, |line| line.number);
            let mut typed: Vec<(u32, Span)> =
                lines.iter().map(|line| (line.number, line.number_span.clone())).collect();
            if !replaced.is_empty() {
                typed.extend(replaced.drain(..replaced.partition_point(|(number, _)| *number < limit)));
                typed.sort_by_key(|(number, _)| *number);
            }
            let (mut own_numbers, mut new) = (Vec::new(), BTreeMap::new());
            let live: BTreeSet<usize> = lines.iter().map(|line| line.number_span.start).collect();
            for (position, (old, span)) in typed.iter().enumerate() {
                let is_repeat = position > 0 && typed[position - 1].0 == *old && !live.contains(&span.start);
                let number = if is_repeat { next - u64::from(steps.step) } else { next };
                next = number + u64::from(steps.step);
                let number = u32::try_from(number)
                    .ok()
                    .filter(|number| rules.numbers.contains(number))
                    .ok_or_else(|| {
                        let (least, most) = (rules.numbers.start(), rules.numbers.end());
                        format!(
                            "line {old} would become {number}, and line numbers run from {least} to {most}"
                        )
                    })?;
                own_numbers.push((span.clone(), number));
                new.extend(live.contains(&span.start).then_some((*old, number)));
            }
            all.push((own_numbers, new));
        }
        let taken: std::rc::Rc<BTreeSet<u32>> =
            all.iter().flat_map(|(_, new)| new.values().copied()).collect::<BTreeSet<u32>>().into();
        let numbering = |(own_numbers, new)| Self {
            own_numbers,
            new,
            taken: taken.clone(),
            allowed: rules.numbers.clone(),
        };
        Ok(all.into_iter().map(numbering).collect())
    }

    /// The number that means afterwards what this one means now, with any doubt about it.
    pub fn follow(&self, reference: &Reference) -> Result<(u32, Option<String>), String> {
        let old = reference.line;
        if let Some(&new) = self.new.get(&old) {
            return Ok((new, None));
        }
        let before = self.new.range(..old).next_back().map(|(_, &new)| new);
        let after = self.new.range(old..).next().map(|(_, &new)| new);
        match (reference.sense, before, after) {
            (Sense::From, _, Some(new)) | (Sense::UpTo, Some(new), _) => return Ok((new, None)),
            (Sense::From, Some(last), None) => return Ok((old.max(last + 1), None)),
            (Sense::UpTo, None, Some(first)) => return Ok((old.min(first.saturating_sub(1)), None)),
            _ => {}
        }
        // It must stay missing, and between the same lines where there is room.
        let gap = before.map_or(1, |new| new + 1)..after.unwrap_or(*self.allowed.end());
        let is_free = |number: &u32| !self.taken.contains(number);
        let beyond = self.taken.last().map(|last| last + 1).filter(|number| self.allowed.contains(number));
        let is_kept = is_free(&old) && (reference.sense == Sense::Jump || gap.contains(&old));
        match is_kept.then_some(old).or_else(|| gap.clone().find(is_free)).or(beyond) {
            Some(new) if new == old => {
                Ok((old, Some(format!("there is no line {old}, so this number stays"))))
            }
            Some(new) => Ok((
                new,
                Some(format!("there is no line {old}; this becomes {new}, which is no line either")),
            )),
            None => Err(format!("there is no line {old}, and no number is left that names no line")),
        }
    }
}
