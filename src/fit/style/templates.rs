//! Groups the parts of a font into twins, and fits one template to the samples of each group.

use std::array::from_fn;

use kurbo::{Point, Vec2};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::draft::{DraftSeg, assign_samples, free_links, with_chain};
use super::parts::{Ending, Match, Part, PartShape, Signature};
use crate::fit::evidence::Sample;
use crate::fit::params::FitParams;
use crate::fit::round::round;
use crate::fit::weights::style as w;
use crate::outline::flip::Flip;
use crate::outline::{Axis, Seg, is_axis_aligned, is_smooth};

struct Template {
    shape: PartShape,
    signature: Signature,
    members: usize,
    /// The logarithm of that.
    log_members: f64,
}

impl Template {
    fn new(shape: PartShape, members: usize) -> Self {
        Self { signature: shape.signature(), shape, members, log_members: libm::log(members as f64) }
    }
}

/// A template, by its index, as it lies on a part.
#[derive(Clone)]
pub(super) struct Membership {
    pub template: usize,
    pub laid: Match,
}

/// Templates, and an index of them by size.
pub(super) struct Templates {
    all: Vec<Template>,
    by_size: FxHashMap<[i32; 2], Vec<usize>>,
    params: FitParams,
}

impl Templates {
    fn new(params: &FitParams) -> Self {
        Self { all: vec![], by_size: FxHashMap::default(), params: *params }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// The parts that have a template.
    pub fn members(&self) -> usize {
        self.all.iter().map(|template| template.members).sum()
    }

    /// Buckets grow as the slack between twins does, so twins lie in neighbouring ones.
    fn bucket(&self, signature: &Signature) -> [i32; 2] {
        let index =
            |extent: f64| (libm::log(w::SLIDE / w::SLIDE_SHARE + extent / self.params.blur()) / w::SLIDE_SHARE) as i32;
        [index(signature.extent.x), index(signature.extent.y)]
    }

    fn add(&mut self, template: Template) {
        self.by_size.entry(self.bucket(&template.signature)).or_default().push(self.all.len());
        self.all.push(template);
    }

    /// The best template for a part.
    pub fn find(&self, part: &Part) -> Option<Membership> {
        let wanted = part.shape.signature();
        let [x, y] = self.bucket(&wanted);
        let buckets = (x - 1..=x + 1).flat_map(|x| (y - 1..=y + 1).map(move |y| [x, y]));
        let rank = |&index: &usize| {
            let Template { signature, shape, log_members, .. } = &self.all[index];
            let unlike =
                (signature.extent - wanted.extent).length() + w::DEPTH_RANK * (signature.depth - wanted.depth).abs();
            (shape.closed == part.shape.closed).then(|| (unlike / self.params.blur() - log_members, index))
        };
        let mut likely: Vec<(f64, usize)> =
            buckets.filter_map(|bucket| self.by_size.get(&bucket)).flatten().filter_map(rank).collect();
        if likely.len() > w::MOST_TRIED {
            likely.select_nth_unstable_by(w::MOST_TRIED, |(a, first), (b, second)| {
                a.total_cmp(b).then(first.cmp(second))
            });
            likely.truncate(w::MOST_TRIED);
        }
        let lay = |(_, template): (f64, usize)| {
            Some(Membership { template, laid: part.lay(&self.all[template].shape, &self.params)? })
        };
        let cost = |membership: &Membership| {
            membership.laid.cost - self.params.style.costs.popularity * self.all[membership.template].log_members
        };
        likely.into_iter().filter_map(lay).min_by(|a, b| cost(a).total_cmp(&cost(b)).then(a.template.cmp(&b.template)))
    }

    /// Makes a template of a part's own shape.
    fn found(&mut self, part: &Part) -> Membership {
        let curves = part.shape.curves.iter().map(|seg| seg.map(|p| p.round())).collect();
        let shape = PartShape { curves, ..part.shape.clone() };
        self.add(Template::new(shape.clone(), 1));
        let laid = Match { flip: Flip::NONE, shift: Vec2::ZERO, shape, endings: [Ending::Kept; 2], cost: 0.0 };
        Membership { template: self.len() - 1, laid }
    }

    pub fn is_common(&self, index: usize) -> bool {
        self.all[index].members >= w::COMMON_TEMPLATE
    }

    pub fn learn(parts: &[Part], params: &FitParams) -> Self {
        let mut templates = Self::new(params);
        let mut found: Vec<Option<Membership>> = vec![None; parts.len()];
        for round in 0..w::LEARNING_ROUNDS {
            // A part that no template suits founds one, which later parts may join.
            for (part, found) in parts.iter().zip(&mut found).filter(|(_, found)| found.is_none()) {
                let membership = found.insert(templates.find(part).unwrap_or_else(|| templates.found(part)));
                if round == 0 {
                    let grown = &mut templates.all[membership.template];
                    *grown = Template::new(grown.shape.clone(), grown.members + 1);
                }
            }
            let mut groups = vec![vec![]; templates.len()];
            for (part, membership) in parts.iter().zip(found.iter().flatten()) {
                groups[membership.template].push((part, &membership.laid));
            }
            let pooled: Vec<Template> =
                groups.par_iter().filter(|group| group.len() > 1).filter_map(|group| pool(group, params)).collect();
            templates = Self::new(params);
            pooled.into_iter().for_each(|template| templates.add(template));
            found = parts.par_iter().map(|part| templates.find(part)).collect();
        }
        let mut members = vec![0; templates.len()];
        found.iter().flatten().for_each(|membership| members[membership.template] += 1);
        let mut used = Self::new(params);
        for (template, members) in templates.all.into_iter().zip(members).filter(|&(_, members)| members > 1) {
            used.add(Template::new(template.shape, members));
        }
        used
    }
}

/// One shape for a group of twins. It has the structure of the member that suits all their samples best.
fn pool(group: &[(&Part, &Match)], params: &FitParams) -> Option<Template> {
    let taken = group.len().min(w::MOST_POOLED);
    let members = || (0..taken).map(|i| group[i * group.len() / taken]);
    let back = |found: &Match| -found.flip.vector(found.shift);
    let pooled = |(part, found): (&Part, &Match)| -> Vec<Sample> {
        let share = |sample: Sample| Sample {
            weight: sample.weight / (taken as f64).sqrt(),
            limit: sample.limit * w::POOLED_LIMIT,
            ..sample
        };
        part.samples.iter().map(|&sample| share(sample.moved(found.flip, back(found)))).collect()
    };
    let samples: Vec<Sample> = members().flat_map(pooled).collect();
    let shapes: Vec<PartShape> = members().map(|(part, found)| part.shape.moved(found.flip, back(found))).collect();
    let structure = |shape: &PartShape| (shape.curves.len(), shape.flanked);
    let share = |shape: &PartShape| {
        shapes.iter().filter(|other| structure(other) == structure(shape)).count() as f64 / taken as f64
    };
    let cost = |shape: &PartShape| {
        let points = shape.points() + shape.flanked.iter().filter(|&&flanked| flanked).count();
        let axis_aligned_ends = shape.outwards().into_iter().filter(|&direction| is_axis_aligned(direction)).count();
        let misfit = shape.misfit(&samples) / (taken as f64).sqrt();
        misfit + params.style.costs.template_point * points as f64
            - w::USUAL_STRUCTURE * share(shape)
            - w::SQUARE_END * axis_aligned_ends as f64
    };
    let (_, first) = group[0];
    let mut starts = vec![first.shape.moved(first.flip, back(first))];
    for shape in &shapes {
        if starts.len() < w::STRUCTURES_TRIED && starts[1..].iter().all(|other| structure(other) != structure(shape)) {
            starts.push(shape.clone());
        }
    }
    starts.extend(squared(&starts[0]));
    let fits =
        starts.iter().filter_map(|start| polished(start, &shapes, &samples, params)).map(|shape| (cost(&shape), shape));
    let (least, best) = fits.min_by(|(a, _), (b, _)| a.total_cmp(b))?;
    let worth = params.style.costs.symmetric_template;
    let is_as_good = |even: &PartShape| worth > 0.0 && cost(even) <= least + worth;
    let even =
        [Flip::X, Flip::Y].into_iter().filter_map(|flip| symmetric(&best, flip, &samples, params)).find(is_as_good);
    Some(Template::new(even.unwrap_or(best), group.len()))
}

/// An open shape as its own mirror image, if it is nearly that. A round end or an arch is used both ways round, and
/// only then do all its uses agree.
fn symmetric(shape: &PartShape, flip: Flip, samples: &[Sample], params: &FitParams) -> Option<PartShape> {
    let axis = if flip == Flip::X { Axis::X } else { Axis::Y };
    let ([start, end], [back, on]) = (shape.ends(), shape.outwards());
    let slack = w::SLIDE * params.blur() * f64::from(shape.flanked[0]) + params.style.costs.corner_gap * params.blur();
    let are_ends_alike = shape.flanked[0] == shape.flanked[1] && axis.other().along(end - start).abs() <= slack;
    if shape.closed || !are_ends_alike || flip.vector(back).dot(on) < w::MIRRORED_END {
        return None;
    }
    let shift = axis.step((axis.of(start) + axis.of(end)).round());
    let mean = |shape: &PartShape| {
        let image = shape.moved(flip, shift).curves;
        let between = |(seg, image): (&Seg, &Seg)| Seg::cubic(from_fn(|k| seg.p[k].midpoint(image.p[k])));
        PartShape { curves: shape.curves.iter().zip(&image).map(between).collect(), ..shape.clone() }
    };
    let both = samples.iter().flat_map(|&sample| [sample, sample.moved(flip, shift)]);
    let both: Vec<Sample> = both.map(|sample| Sample { weight: sample.weight / 2.0, ..sample }).collect();
    let mut even = mean(&polished(&mean(shape), &[], &both, params)?);
    // The first half is rounded, and the second mirrors it. A node on the mirror stays between the two.
    let mut points: Vec<Point> =
        even.curves.iter().flat_map(|seg| seg.p[..3].to_vec()).chain([even.ends()[1]]).collect();
    let last = points.len() - 1;
    for index in 0..=last {
        points[index] =
            if 2 * index <= last { points[index].round() } else { flip.point(points[last - index]) + shift };
    }
    even.curves = points.windows(4).step_by(3).map(|p| Seg::cubic(from_fn(|k| p[k]))).collect();
    let is_sound = |seg: &Seg| !seg.has_bad_handle() && seg.bulge() < params.unit;
    let are_smooth = even.curves.windows(2).all(|pair| is_smooth(pair[0].arriving(), pair[1].leaving()));
    (are_smooth && even.curves.iter().all(is_sound)).then_some(even)
}

/// The shape with its nearly axis-aligned ends made axis-aligned, if it has any.
fn squared(shape: &PartShape) -> Option<PartShape> {
    let mut squared = shape.clone();
    for end in (0..2).filter(|&end| !shape.closed && !shape.flanked[end]) {
        let seg = &mut squared.curves[end * (shape.curves.len() - 1)];
        for axis in Axis::BOTH.into_iter().filter(|axis| axis.along(shape.outwards()[end]).abs() < w::NEARLY_SQUARE) {
            seg.p[1 + end] = axis.set(seg.p[1 + end], axis.of(seg.p[3 * end]));
        }
    }
    (squared.curves != shape.curves).then_some(squared)
}

/// A shape fitted to pooled samples, and rounded. Its corners go to the mean of those of the `members`.
fn polished(start: &PartShape, members: &[PartShape], samples: &[Sample], params: &FitParams) -> Option<PartShape> {
    let mut pieces: Vec<DraftSeg> = start.curves.iter().map(|&seg| DraftSeg::new(seg, true)).collect();
    let mut tips = start.ends();
    if !start.closed {
        for end in 0..2 {
            let (tip, outwards) = (start.ends()[end], start.outwards()[end]);
            if start.flanked[end] {
                let beyond = samples.iter().map(|sample| outwards.dot(sample.at - tip)).fold(0.0, f64::max);
                tips[end] = tip + outwards * (beyond + w::FLANK_REACH * params.blur());
                match end {
                    0 => pieces.insert(0, DraftSeg::new(Seg::line(tips[0], tip), false)),
                    _ => pieces.push(DraftSeg::new(Seg::line(tip, tips[1]), true)),
                }
                continue;
            }
            let corners: Vec<Vec2> =
                members.iter().filter(|member| !member.flanked[end]).map(|member| member.ends()[end] - tip).collect();
            tips[end] = (tip + corners.iter().copied().sum::<Vec2>() / corners.len().max(1) as f64).round();
            let piece = if end == 0 { pieces.first_mut()? } else { pieces.last_mut()? };
            piece.seg = if end == 0 {
                piece.seg.with_ends(tips[0], piece.seg.end())
            } else {
                piece.seg.with_ends(piece.seg.start(), tips[1])
            };
        }
    }
    assign_samples(samples.iter().copied(), &mut pieces);
    // Between two flanks that face each other, the width is that of all the members, and not of the first.
    let is_end_of_stroke = start.flanked == [true; 2] && start.outwards()[0] == start.outwards()[1];
    if is_end_of_stroke {
        for (end, tip) in tips.iter_mut().enumerate() {
            let (line, curve) = if end == 0 { (0, 1) } else { (pieces.len() - 1, pieces.len() - 2) };
            let step = (pieces[line].source_start() - pieces[line].seg.start()).round();
            (pieces[line].seg, *tip) = (pieces[line].seg.map(|p| p + step), *tip + step);
            let (seg, joint) = (pieces[curve].seg, pieces[line].seg.p[3 - 3 * end]);
            pieces[curve].seg =
                if end == 0 { seg.with_ends(joint, seg.end()) } else { seg.with_ends(seg.start(), joint) };
        }
    }
    let links = free_links(&pieces, start.closed);
    let segs = with_chain(&links, start.closed, &pieces, params, |chain| {
        if !start.closed {
            for end in 0..2 {
                let (node, piece) = (end * pieces.len(), &pieces[end * (pieces.len() - 1)]);
                // The far end of a slanted flank is free, so that all the twins decide its slope.
                if !piece.seg.is_line() || piece.seg.is_axis_aligned() {
                    chain.nodes[node].fixed = [Some(tips[end].x), Some(tips[end].y)];
                }
            }
        }
        chain.polish(w::STEPS, w::STEPS);
        round(chain, 1.0);
        chain.segments()
    })?;
    let curves: Vec<Seg> = segs.into_iter().filter(|seg| !seg.is_line()).collect();
    let is_sound = |seg: &Seg| !seg.has_bad_handle() && seg.bulge() < params.unit;
    curves.iter().all(is_sound).then(|| PartShape { curves, ..start.clone() })
}
