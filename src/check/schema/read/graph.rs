//! Makes a [`Subschema`] of each object that the root can reach, and links them.

use std::collections::{HashMap, HashSet};

use indexmap::{IndexMap, IndexSet};
use referencing::{Draft, Registry, Resolved, Resolver};
use serde_json::Value as Json;

use super::files::{Document, named_draft};
use super::skeleton::escaped;
use crate::arena::Id;
use crate::check::schema::Schema;
use crate::check::schema::pattern::Pattern;
use crate::check::schema::subschema::{Anchor, Reference, Resource, Subschema};
use crate::{Value, stack};

/// A document that a reference asks for, and that is not known.
pub(super) struct Missing {
    pub(super) uri: String,
    /// The index of the document that has the reference.
    pub(super) referrer: usize,
}

/// An object or a bool in a document, with all that is needed to read it as a schema.
#[derive(Clone)]
pub(super) struct Source<'d> {
    pub(super) value: &'d Value,
    pub(super) draft: Draft,
    pub(super) pointer: String,
    skeleton: &'d Json,
    resolver: Resolver<'d>,
    document: usize,
}

pub(super) struct GraphBuilder<'d> {
    schema: Schema,
    /// For each part of a skeleton, the same part of its document, and that document's index.
    originals: HashMap<*const Json, (&'d Value, usize)>,
    ids: HashMap<*const Json, Id<Subschema>>,
    /// The subschemas that have an id, but have not been read.
    unread: Vec<(Id<Subschema>, Source<'d>)>,
    /// By their URIs.
    resources: IndexMap<String, (Id<Resource>, Resolver<'d>)>,
    wanted_anchors: IndexSet<Anchor>,
    patterns: HashMap<&'d str, Id<Pattern>>,
    missing: Vec<Missing>,
}

/// The first of `documents` is the root.
pub(super) fn build(documents: &[Document]) -> Result<(Schema, Vec<Missing>), referencing::Error> {
    let resources =
        documents.iter().map(|it| (&it.uri, it.draft.create_resource_ref(&it.skeleton)));
    let registry = Registry::new().retrieve_known_draft_meta_schemas(false);
    let registry = registry.extend(resources)?.prepare()?;
    let mut builder = GraphBuilder {
        schema: Schema::default(),
        originals: HashMap::new(),
        ids: HashMap::new(),
        unread: Vec::new(),
        resources: IndexMap::new(),
        wanted_anchors: IndexSet::new(),
        patterns: HashMap::new(),
        missing: Vec::new(),
    };
    for (index, document) in documents.iter().enumerate() {
        builder.pair_up(&document.skeleton, &document.value, index);
    }
    let uri = referencing::uri::from_str(&documents[0].uri)?;
    builder.add_resolved(registry.resolver(uri).lookup("#")?, "#");

    // An anchor may lead to more dynamic references, and those to more resources.
    let mut searched = HashSet::new();
    while !builder.unread.is_empty() {
        while let Some((id, source)) = builder.unread.pop() {
            let resource = Some(builder.resource_of(&source));
            builder.schema.subschemas[id] =
                Subschema { resource, ..builder.read_keywords(&source) };
        }
        builder.add_anchors(&mut searched);
    }
    Ok((builder.schema, builder.missing))
}

impl<'d> GraphBuilder<'d> {
    fn pair_up(&mut self, skeleton: &'d Json, value: &'d Value, document: usize) {
        self.originals.insert(skeleton, (value, document));
        stack::descend(|| match skeleton {
            Json::Array(elements) => {
                for (index, element) in elements.iter().enumerate() {
                    self.pair_up(element, &value[index], document);
                }
            }
            Json::Object(object) => {
                for (key, inner) in object {
                    self.pair_up(inner, &value[key.as_str()], document);
                }
            }
            _ => {}
        });
    }

    fn add(&mut self, source: Source<'d>) -> Id<Subschema> {
        *self.ids.entry(source.skeleton).or_insert_with(|| {
            let id = self.schema.subschemas.push(Subschema::default());
            self.unread.push((id, source));
            id
        })
    }

    /// `None` if it is no schema.
    fn add_resolved(&mut self, resolved: Resolved<'d>, pointer: &str) -> Option<Id<Subschema>> {
        let (skeleton, resolver, draft) = resolved.into_inner();
        let &(value, document) = self.originals.get(&std::ptr::from_ref(skeleton))?;
        if !is_schema(value) {
            return None;
        }
        Some(self.add(Source {
            value,
            draft,
            pointer: pointer.into(),
            skeleton,
            resolver,
            document,
        }))
    }

    /// The subschema at `path` inside `outer`. `None` if what is there is no schema.
    pub(super) fn add_inner(&mut self, outer: &Source<'d>, path: &[&str]) -> Option<Id<Subschema>> {
        let mut skeleton = outer.skeleton;
        for step in path {
            skeleton = match skeleton {
                Json::Array(elements) => elements.get(step.parse::<usize>().ok()?)?,
                other => other.get(step)?,
            };
        }
        let &(value, document) = self.originals.get(&std::ptr::from_ref(skeleton))?;
        if !is_schema(value) {
            return None;
        }
        let draft = named_draft(value).unwrap_or(outer.draft);
        let resolver = outer.resolver.in_subresource(draft.create_resource_ref(skeleton));
        let resolver = resolver.unwrap_or_else(|_| outer.resolver.clone());
        let pointer = format!("{}/{}", outer.pointer, path.join("/"));
        Some(self.add(Source { value, draft, pointer, skeleton, resolver, document }))
    }

    pub(super) fn add_pattern(&mut self, source: &'d str) -> Id<Pattern> {
        let patterns = &mut self.schema.patterns;
        *self.patterns.entry(source).or_insert_with(|| patterns.push(Pattern::new(source)))
    }

    /// `anchor` is what a dynamic reference asks for. It is dynamic only if its own target has that.
    pub(super) fn add_reference(
        &mut self,
        from: &Source<'d>,
        reference: &str,
        anchor: Option<Anchor>,
    ) -> Reference {
        let resolved = match from.resolver.lookup(&escaped(reference)) {
            Ok(resolved) => resolved,
            Err(error) => {
                if let referencing::Error::Unretrievable { uri, .. } = error {
                    self.missing.push(Missing { uri, referrer: from.document });
                }
                return Reference::Dangling(reference.into());
            }
        };
        let anchor = anchor.filter(|anchor| has_anchor(resolved.contents(), anchor));
        match (self.add_resolved(resolved, reference), anchor) {
            (None, _) => Reference::Dangling(reference.into()),
            (Some(id), None) => Reference::Fixed(id),
            (Some(own), Some(anchor)) => {
                self.wanted_anchors.insert(anchor.clone());
                Reference::Dynamic { anchor, own }
            }
        }
    }

    fn resource_of(&mut self, source: &Source<'d>) -> Id<Resource> {
        let uri = source.resolver.base_uri();
        if let Some((id, _)) = self.resources.get(uri.as_str()) {
            return *id;
        }
        let id = self.schema.resources.push(Resource::default());
        self.resources.insert(uri.as_str().into(), (id, source.resolver.clone()));
        id
    }

    /// Looks in each resource for each anchor that is wanted, unless that pair is in `searched`.
    fn add_anchors(&mut self, searched: &mut HashSet<(Id<Resource>, Anchor)>) {
        let resources: Vec<_> = self.resources.values().cloned().collect();
        for anchor in self.wanted_anchors.clone() {
            let reference = match &anchor {
                Anchor::Named(name) => format!("#{name}"),
                Anchor::Recursive => "#".into(),
            };
            for (resource, resolver) in &resources {
                if searched.insert((*resource, anchor.clone()))
                    && let Ok(resolved) = resolver.lookup(&reference)
                    && has_anchor(resolved.contents(), &anchor)
                    && let Some(id) = self.add_resolved(resolved, &reference)
                {
                    self.schema.resources[*resource].anchors.push((anchor.clone(), id));
                }
            }
        }
    }
}

fn is_schema(value: &Value) -> bool {
    matches!(value, Value::Tuple(_) | Value::Bool(_))
}

fn has_anchor(skeleton: &Json, anchor: &Anchor) -> bool {
    match anchor {
        Anchor::Named(name) => skeleton["$dynamicAnchor"].as_str() == Some(name),
        Anchor::Recursive => skeleton["$recursiveAnchor"].as_bool() == Some(true),
    }
}
