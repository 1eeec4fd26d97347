//! What a program's own handlers read of a request.

use steadyled_net::Request;

#[test]
fn a_query_gives_its_values_decoded_or_names_what_is_wrong() {
    let request = Request::new(b"total=1&to=40&city=K%C3%B6ln+Ost&cut=%4&bad=%ff", b"");
    assert_eq!(request.query("to"), Ok(40u8));
    assert_eq!(request.query("city"), Ok(String::from("Köln Ost")));
    let why = |name| request.query::<String>(name).unwrap_err().to_string();
    assert_eq!(why("from"), "from must be given");
    assert_eq!(
        [why("cut"), why("bad")],
        ["cut cannot have that value", "bad cannot have that value"]
    );
    assert!(request.query::<u8>("city").is_err());
}

#[test]
fn a_json_body_is_typed_and_cannot_nest_deep() {
    assert_eq!(Request::new(b"", b" [1, 2] ").json(), Ok([1u8, 2]));
    assert!(Request::new(b"", b"[1, 256]").json::<[u8; 2]>().is_err());
    let deep = "[".repeat(1000) + &"]".repeat(1000);
    let refusal = Request::new(b"", deep.as_bytes()).json::<serde::de::IgnoredAny>().unwrap_err();
    assert!(refusal.to_string().contains("nests"));
}
