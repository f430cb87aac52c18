//! Components that are constant, which results keep exactly.

/// The value of one component of some points, if all have the same.
#[inline]
pub fn constant_component(points: &[f64], components: usize, index: usize) -> Option<f64> {
    let value = points[index];
    points[index..].iter().step_by(components).all(|&x| x == value).then_some(value)
}

/// Sets one component of every point.
pub(crate) fn fill_component(points: &mut [f64], components: usize, index: usize, value: f64) {
    points[index..].iter_mut().step_by(components).for_each(|x| *x = value);
}

/// Gives each component that is constant in the `old` points that value in the `new` ones.
pub(crate) fn keep_constant_components(old: &[f64], new: &mut [f64], components: usize) {
    for index in 0..components {
        if let Some(value) = constant_component(old, components, index) {
            fill_component(new, components, index, value);
        }
    }
}
