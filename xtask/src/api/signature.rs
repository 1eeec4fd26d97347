//! Types and signatures from rustdoc's JSON, written much as in Rust.
//!
//! Arguments have no names and types no modules, since no program depends on either.

use serde_json::Value;

pub fn function(function: &Value) -> String {
    let flag = |key, word| if function["header"][key] == true { word } else { "" };
    let (unsafety, asyncness) = (flag("is_unsafe", "unsafe "), flag("is_async", "async "));
    let inputs = join(&function["sig"]["inputs"], ", ", |input| match text(&input[0]) {
        "self" => format!("self: {}", ty(&input[1])),
        _ => ty(&input[1]),
    });
    let (generics, output) = (generics(&function["generics"]), output(&function["sig"]));
    format!("{unsafety}{asyncness}fn{generics}({inputs}){output}")
}

pub fn ty(value: &Value) -> String {
    let (kind, inner) = variant(value);
    let mutable = if inner["is_mutable"] == true { "mut " } else { "" };
    match kind {
        "generic" | "primitive" => text(inner).into(),
        "resolved_path" => path(inner),
        "tuple" => format!("({})", join(inner, ", ", ty)),
        "slice" => format!("[{}]", ty(inner)),
        "array" => format!("[{}; {}]", ty(&inner["type"]), text(&inner["len"])),
        "raw_pointer" => format!("*{mutable}{}", ty(&inner["type"])),
        "borrowed_ref" => {
            let lifetime = inner["lifetime"].as_str().map(|it| format!("{it} "));
            format!("&{}{mutable}{}", lifetime.unwrap_or_default(), ty(&inner["type"]))
        }
        "impl_trait" => format!("impl {}", bounds(inner)),
        "dyn_trait" => format!("dyn {}", join(&inner["traits"], " + ", |it| path(&it["trait"]))),
        "function_pointer" => function(inner),
        "qualified_path" => format!("{}::{}", ty(&inner["self_type"]), text(&inner["name"])),
        _ => value.to_string(),
    }
}

pub fn path(path: &Value) -> String {
    let name = text(&path["path"]).rsplit("::").next().unwrap_or_default();
    let (kind, inner) = variant(&path["args"]);
    if kind == "parenthesized" {
        return format!("{name}({}){}", join(&inner["inputs"], ", ", ty), output(inner));
    }
    let args = list(&inner["args"]).iter().map(|arg| match variant(arg) {
        ("type", inner) => ty(inner),
        ("const", inner) => text(&inner["expr"]).into(),
        (_, lifetime) => text(lifetime).into(),
    });
    let constraints = list(&inner["constraints"]).iter().map(|it| match variant(&it["binding"]) {
        ("equality", term) => format!("{} = {}", text(&it["name"]), ty(&term["type"])),
        (_, all) => format!("{}: {}", text(&it["name"]), bounds(all)),
    });
    format!("{name}{}", angled(args.chain(constraints)))
}

/// The parameters with their bounds, and then the `where` clauses.
pub fn generics(generics: &Value) -> String {
    let bounded = |name: String, all: &Value| match bounds(all).as_str() {
        "" => name,
        all => format!("{name}: {all}"),
    };
    // An `impl Trait` argument has a parameter that is not written.
    let is_written = |param: &&Value| param["kind"]["type"]["is_synthetic"] != true;
    let params = list(&generics["params"]).iter().filter(is_written).map(|param| {
        let name = text(&param["name"]).to_owned();
        match variant(&param["kind"]) {
            ("const", inner) => format!("const {name}: {}", ty(&inner["type"])),
            ("lifetime", inner) => bounded(name, &inner["outlives"]),
            (_, inner) if inner["default"].is_null() => bounded(name, &inner["bounds"]),
            (_, inner) => {
                format!("{} = {}", bounded(name, &inner["bounds"]), ty(&inner["default"]))
            }
        }
    });
    // defmt's derive bounds the type of each private field, which asks nothing of a program.
    let is_trivial = |clause: &Value| {
        clause.get("bound_predicate").is_some_and(|it| !it.to_string().contains(r#""generic":"#))
    };
    let clauses = list(&generics["where_predicates"]).iter().filter(|it| !is_trivial(it));
    let clauses = clauses.map(|clause| match variant(clause) {
        ("bound_predicate", inner) => bounded(ty(&inner["type"]), &inner["bounds"]),
        (_, inner) => bounded(text(&inner["lifetime"]).into(), &inner["outlives"]),
    });
    angled(params.chain(clauses))
}

pub fn bounds(all: &Value) -> String {
    join(all, " + ", bound)
}

pub fn bound(value: &Value) -> String {
    match variant(value) {
        ("trait_bound", inner) if inner["modifier"] == "maybe" => {
            format!("?{}", path(&inner["trait"]))
        }
        ("trait_bound", inner) => path(&inner["trait"]),
        ("use", captured) => {
            format!("use<{}>", join(captured, ", ", |it| text(variant(it).1).into()))
        }
        (name, lifetime) => lifetime.as_str().unwrap_or(name).into(),
    }
}

fn output(signature: &Value) -> String {
    let output = &signature["output"];
    if output.is_null() { String::new() } else { format!(" -> {}", ty(output)) }
}

fn angled(parts: impl Iterator<Item = String>) -> String {
    let parts = Vec::from_iter(parts).join(", ");
    if parts.is_empty() { parts } else { format!("<{parts}>") }
}

fn join(array: &Value, separator: &str, write: impl Fn(&Value) -> String) -> String {
    Vec::from_iter(list(array).iter().map(write)).join(separator)
}

/// The name and the content of an enum's value, as serde writes one.
pub fn variant(value: &Value) -> (&str, &Value) {
    let entry = value.as_object().and_then(|object| object.iter().next());
    entry.map_or((text(value), &Value::Null), |(name, content)| (name, content))
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
