//! From rustdoc's JSON to lines of text, each a fact that a program may rest on.
//!
//! A line starts with the path by which users reach the item. An addition that breaks no program
//! only adds lines.

use std::collections::BTreeSet;

use serde_json::Value;

use super::signature::{self, list, text, variant};

/// The compiler implements these by itself. It has others too, which programs do not rest on.
const AUTO_TRAITS: [&str; 3] = ["Send", "Sync", "Unpin"];

/// The lines of all `crates`. An item that one takes from another is listed under both.
pub fn of(crates: &[Value]) -> BTreeSet<String> {
    let mut listing = Listing { crates, lines: BTreeSet::new() };
    for krate in crates {
        // A crate that is hidden as a whole has no root.
        let root = get(krate, &krate["root"]);
        listing.members(krate, text(&root["name"]), &root["inner"]["module"]["items"]);
    }
    listing.lines
}

struct Listing<'a> {
    crates: &'a [Value],
    lines: BTreeSet<String>,
}

impl<'a> Listing<'a> {
    fn add(&mut self, path: &str, fact: impl AsRef<str>) {
        self.lines.insert(format!("{path}: {}", fact.as_ref()));
    }

    fn members(&mut self, krate: &'a Value, parent: &str, ids: &Value) {
        for item in list(ids).iter().map(|id| get(krate, id)) {
            match variant(&item["inner"]) {
                ("use", import) => self.import(krate, parent, import),
                _ => self.item(krate, &format!("{parent}::{}", text(&item["name"])), item, ""),
            }
        }
    }

    fn import(&mut self, krate: &'a Value, parent: &str, import: &Value) {
        let (path, source) = (format!("{parent}::{}", text(&import["name"])), &import["source"]);
        let local = get(krate, &import["id"]);
        if import["is_glob"] != true {
            match self.definition(krate, &import["id"]) {
                Some((krate, item)) => self.item(krate, &path, item, ""),
                None => self.add(&path, format!("use {}", text(source))),
            }
        } else if let ("module", module) = variant(&local["inner"]) {
            self.members(krate, parent, &module["items"]);
        } else {
            self.add(parent, format!("use {}::*", text(source)));
        }
    }

    /// The item that `krate` knows as `id`, in whichever of the crates defines it.
    fn definition(&self, krate: &'a Value, id: &Value) -> Option<(&'a Value, &'a Value)> {
        let wanted = &krate["paths"][id.to_string()];
        let elsewhere = self.crates.iter().flat_map(|other| {
            let paths = other["paths"].as_object().into_iter().flatten();
            let same = paths.filter(|(_, it)| ["path", "kind"].iter().all(|k| it[k] == wanted[k]));
            same.map(move |(id, _)| (other, &other["index"][id]))
        });
        [(krate, get(krate, id))].into_iter().chain(elsewhere).find(|(_, item)| !item.is_null())
    }

    /// `within` is the head of the `impl` block that holds it, if one does.
    fn item(&mut self, krate: &'a Value, path: &str, item: &Value, within: &str) {
        let (kind, inner) = variant(&item["inner"]);
        let generics = signature::generics(&inner["generics"]);
        let may_grow = list(&item["attrs"]).iter().any(|attr| attr == "non_exhaustive");
        let fact = match kind {
            "" => return,
            "function" => signature::function(inner),
            "struct_field" => format!("field {}", signature::ty(inner)),
            "constant" | "assoc_const" | "static" | "type_alias" => {
                format!("{kind}{generics} {}", signature::ty(&inner["type"]))
            }
            "assoc_type" => format!("type{generics}: {}", signature::bounds(&inner["bounds"])),
            "variant" => format!("variant, {}", variant(&inner["kind"]).0),
            _ => format!("{kind}{generics}"),
        };
        self.add(path, format!("{fact}{within}"));
        match kind {
            "module" => self.members(krate, path, &inner["items"]),
            "function" if inner["header"]["is_const"] == true => self.add(path, "const"),
            "enum" => self.parts(krate, path, &inner["variants"], inner, may_grow),
            "struct" | "variant" => {
                let (_, shape) = variant(&inner["kind"]);
                self.parts(krate, path, shape.get("fields").unwrap_or(shape), shape, may_grow);
            }
            "trait" => self.requirements(krate, path, inner),
            _ => {}
        }
        for id in list(&inner["impls"]) {
            self.implementation(krate, path, &get(krate, id)["inner"]["impl"]);
        }
        // Those for our own types are listed with the type.
        for id in list(&inner["implementations"]) {
            let block = &get(krate, id)["inner"]["impl"];
            if get(krate, &block["for"]["resolved_path"]["id"]).is_null() {
                self.implementation(krate, path, block);
            }
        }
    }

    /// Fields or variants. A program may name all of them, unless there are, or may be, others.
    fn parts(&mut self, krate: &'a Value, path: &str, ids: &Value, owner: &Value, may_grow: bool) {
        self.members(krate, path, ids);
        let has_private = owner["has_stripped_fields"] == true
            || owner["has_stripped_variants"] == true
            || list(ids).contains(&Value::Null);
        if !may_grow && !has_private && !list(ids).is_empty() {
            let names = list(ids).iter().map(|id| text(&get(krate, id)["name"]));
            self.add(path, format!("has only {}", Vec::from_iter(names).join(", ")));
        }
    }

    fn requirements(&mut self, krate: &'a Value, path: &str, the_trait: &Value) {
        self.members(krate, path, &the_trait["items"]);
        for bound in list(&the_trait["bounds"]) {
            self.add(path, format!("implies {}", signature::bound(bound)));
        }
        if the_trait["is_dyn_compatible"] == true {
            self.add(path, "can be dyn");
        }
        let is_required = |item: &&Value| match variant(&item["inner"]) {
            ("function", function) => function["has_body"] == false,
            ("assoc_const", constant) => constant["value"].is_null(),
            (_, assoc_type) => assoc_type["type"].is_null(),
        };
        let items = list(&the_trait["items"]).iter().map(|id| get(krate, id));
        let names: BTreeSet<_> = items.filter(is_required).map(|it| text(&it["name"])).collect();
        // A trait whose items are all hidden is not for users to implement.
        if !names.is_empty() {
            let (names, bounds) = (Vec::from_iter(names), signature::bounds(&the_trait["bounds"]));
            self.add(path, format!("an impl needs only {} [{bounds}]", names.join(", ")));
        }
    }

    fn implementation(&mut self, krate: &'a Value, path: &str, block: &Value) {
        if block.is_null() || !block["blanket_impl"].is_null() || block["is_negative"] == true {
            return;
        }
        let (generics, target) =
            (signature::generics(&block["generics"]), signature::ty(&block["for"]));
        let items = list(&block["items"]).iter().map(|id| get(krate, id));
        if block["trait"].is_null() {
            let within = format!(" in impl{generics} {target}");
            let within = if generics.is_empty() && !target.contains('<') { "" } else { &within };
            for item in items {
                self.item(krate, &format!("{path}::{}", text(&item["name"])), item, within);
            }
            return;
        }
        let name = signature::path(&block["trait"]);
        if block["is_synthetic"] == true && !AUTO_TRAITS.contains(&name.as_str()) {
            return;
        }
        let types = items.filter_map(|item| {
            let value = item["inner"].get("assoc_type")?;
            Some(format!(", {} = {}", text(&item["name"]), signature::ty(&value["type"])))
        });
        self.add(path, format!("impl{generics} {name} for {target}{}", String::from_iter(types)));
    }
}

/// The item with this id, or null if it is hidden, private or another crate's.
fn get<'a>(krate: &'a Value, id: &Value) -> &'a Value {
    &krate["index"][id.to_string()]
}
