//! Values and functions that the application provides.

use std::sync::Arc;

use crate::arena::Id;
use crate::collections::sort_by;
use crate::error::{Fault, code};
use crate::eval::val::Function;
use crate::eval::{Eval, Item, Store, Val, WillRead};
use crate::source::Span;
use crate::stack;
use crate::syntax::{Name, Packed};
use crate::value::{Map, Value};

pub(crate) type HostFunction = Arc<dyn Fn(&[Value]) -> Result<Value, String> + Send + Sync>;

#[derive(Clone)]
pub(crate) enum Host {
    Data(Arc<Value>),
    Function(HostFunction),
}

impl Store<'_> {
    pub(in crate::eval) fn add_host_names(&mut self) -> Eval<()> {
        // By name, so that no message depends on the order of the calls.
        let mut hosts = std::mem::take(&mut self.settings.host).into_entries();
        sort_by(&mut hosts, |(a, _), (b, _)| a.cmp(b));
        for (name, host) in hosts {
            let item = match host {
                Host::Data(value) => {
                    let origin = self.sources.add_host(&format!("{}({name:?})", super::BIND));
                    self.import(&value, origin)?
                }
                Host::Function(function) => {
                    let origin = self.sources.add_host(&format!("Options::function({name:?})"));
                    let entry = (self.intern(&name), function);
                    Val::Function(Function::Host(self.outside.functions.push(entry))).at(origin)
                }
            };
            self.outside.values.insert(name, item);
        }
        Ok(())
    }

    #[inline(never)]
    pub(in crate::eval) fn host_value(&self, name: &str) -> Option<Item> {
        self.outside.values.get(name).copied()
    }

    pub(crate) fn host_names(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for name in self.outside.values.keys().chain(&self.settings.declared_host_names) {
            names.push(name.as_str());
        }
        names
    }

    pub(in crate::eval) fn import(&mut self, value: &Value, origin: Span) -> Eval {
        let node = self.add_data(value, origin)?;
        self.eval(node, None)
    }

    pub(in crate::eval) fn call_host(
        &mut self,
        function: Id<(Name, HostFunction)>,
        arguments: &[Item],
        at: Span,
    ) -> Eval {
        let mut values = Vec::new();
        for &argument in arguments {
            values.push(self.export_argument(argument, 0)?);
        }
        if self.settings.is_trial {
            return Err(Fault::follow_on(at));
        }
        let (name, function) = self.outside.functions[function].clone();
        let result = stack::descend(|| function(&values)).map_err(|message| {
            let name = code(self.name_text(name));
            let mut fault = Fault::eval(at, format!("{name} failed: {message}"));
            fault.logged =
                Some(format!("{name} failed: {}", self.without_strings(&message, arguments)));
            fault
        })?;
        let result = self.import(&result, at)?;
        self.derived_from_contents(arguments, result)
    }

    /// Evaluates all of `item` to plain data, as a host function gets it. `depth` counts the lists
    /// and tuples around it.
    #[inline(never)]
    pub(crate) fn export_argument(&mut self, item: Item, depth: usize) -> Eval<Value> {
        self.nested(item.origin, |store| {
            let val = if let Val::Loose(text) = item.val {
                store.export_and_settle(text)
            } else {
                item.val
            };
            Ok(match val {
                Val::Null => Value::Null,
                Val::Bool(value) => value.into(),
                Val::Int(Packed(value)) => value.into(),
                Val::Float(Packed(value)) => value.into(),
                Val::String(text) | Val::Loose(text) => {
                    store.budget.export_bytes(text.len())?;
                    store.sources.text(text).into()
                }
                Val::List(items) => {
                    store.open_list(items, depth)?;
                    let mut elements = Vec::new();
                    for id in items.ids() {
                        elements.push(store.export_argument(store.items[id], depth + 1)?);
                    }
                    Value::List(elements)
                }
                Val::Tuple(tuple) => {
                    let mut keys = store.count_tuple(tuple, depth)?;
                    store.validate(tuple)?;
                    let mut map = Map::new();
                    while let Some(key) = store.next_exported(&mut keys, WillRead::Everything) {
                        store.budget.export_bytes(store.key_spelling(key).len())?;
                        let member = store.read(key)?;
                        let value = store.export_argument(member, depth + 1)?;
                        map.insert(store.key_text(key).into(), value);
                    }
                    Value::Tuple(map)
                }
                other => {
                    let message = format!("cannot export {}", other.kind());
                    return Err(Fault::eval(item.origin, message));
                }
            })
        })
    }
}
