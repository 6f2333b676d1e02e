//! The one way in which a reader or a writer tells what it could not carry over.

/// More items are counted, and not named.
const MOST_NAMED: usize = 40;

pub(crate) trait Losses {
    /// Adds the warning "`what`: a, b", unless there are no items.
    fn lost<T: ToString>(&mut self, what: &str, items: impl IntoIterator<Item = T>);
}

impl Losses for Vec<String> {
    fn lost<T: ToString>(&mut self, what: &str, items: impl IntoIterator<Item = T>) {
        let mut seen = std::collections::BTreeSet::new();
        let mut items: Vec<String> =
            items.into_iter().map(|item| item.to_string()).filter(|item| seen.insert(item.clone())).collect();
        let more = items.drain(items.len().min(MOST_NAMED)..).count();
        if !items.is_empty() {
            self.push(format!(
                "{what}: {}{}",
                items.join(", "),
                if more > 0 { format!(" and {more} more") } else { String::new() }
            ));
        }
    }
}
