//! The HTTP parsers on sound input with seeded damage.

mod properties;

/// How many of 5,000 damaged copies of `sound` pass `accepts`.
fn accepted(sound: &str, mut accepts: impl FnMut(&[u8]) -> bool) -> usize {
    assert!(accepts(sound.as_bytes()));
    let (mut random, sound) = (fastrand::Rng::with_seed(6), sound.as_bytes());
    let mut damaged = || {
        let mut bytes = sound.to_vec();
        for _ in 0..random.u8(1..4) {
            let (at, from) = (random.usize(..bytes.len()), random.usize(..sound.len()));
            match random.u8(..4) {
                0 => bytes[at] = random.u8(..),
                1 => drop(bytes.remove(at)),
                2 => bytes.insert(at, sound[from]),
                _ => drop(bytes.splice(at..at, sound[from..].iter().copied().take(12))),
            }
        }
        bytes
    };
    (0..5000).filter(|_| accepts(&damaged())).count()
}

#[test]
fn bodies_are_read_as_serde_json_reads_them() {
    for sound in [
        r#"{"on":"t","bri":"~-10","tt":4.0,"x":[-1.5e+3,null,{}],"seg":[{"id":0,"fx":3,
            "col":[[1,2,3],"FF8000",{"w":9}],"rev":true,"n":"\ud83d\udca1\n\/é"}]}"#,
        r#"{"name":"a\"\\\u00e9","ssid":"Home","wifi_password":"correct horse","leds":300,
            "admin_password":"open-sesame","model":"ws2811","order":"GRBW","output":"rmt"}"#,
    ] {
        let count = accepted(sound, properties::body);
        assert!((100..4000).contains(&count), "{count}");
    }
}

#[test]
fn only_the_password_from_our_own_origin_opens_an_admins_route() {
    let controller = properties::controller();
    let sound = "POST /api/settings HTTP/1.1\r\nHost: porch.local:8080\r\nContent-Length: 12\r\n\
        Origin: http://porch.local:8080\r\nAuthorization: Basic YWRtaW46b3Blbi1zZXNhbWU=\r\n\r\n";
    let count = accepted(sound, |bytes| properties::head(&controller, bytes));
    assert!((100..4000).contains(&count), "{count}");
}
