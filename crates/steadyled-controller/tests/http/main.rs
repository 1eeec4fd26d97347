//! The HTTP parsers on sound input with seeded damage.

mod lights;
mod properties;

use properties::with_controller;
use steadyled_controller::backup::Reader;

/// How many of 5,000 damaged copies of `sound` pass `accepts`.
fn accepted(sound: impl AsRef<[u8]>, mut accepts: impl FnMut(&[u8]) -> bool) -> usize {
    assert!(accepts(sound.as_ref()));
    let (mut random, sound) = (fastrand::Rng::with_seed(6), sound.as_ref());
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
        r#"{"seg":[{"id":1,"start":3,"len":7,"grp":2,"spc":1,"of":-3,"mi":true,"rpt":true,
            "i":[1,3,"FF0000",[1,2,3]]},{"id":0,"stop":0}],"nl":{"on":true,"dur":1,"mode":2},
            "psave":3,"playlist":{"ps":[1,2],"dur":[1]},"ps":"1~5~","win":"A=~9&FX=r"}"#,
    ] {
        let count = accepted(sound, properties::body);
        assert!((100..4000).contains(&count), "{count}");
    }
}

#[test]
fn only_the_password_from_our_own_origin_opens_an_admins_route() {
    let sound = "POST /api/settings HTTP/1.1\r\nHost: porch.local:8080\r\nContent-Length: 12\r\n\
        Origin: http://porch.local:8080\r\nAuthorization: Basic YWRtaW46b3Blbi1zZXNhbWU=\r\n\r\n";
    let count = with_controller(|it| accepted(sound, |bytes| properties::head(it, bytes)));
    assert!((100..4000).contains(&count), "{count}");
}

#[test]
fn no_query_leads_to_a_state_that_cannot_be_shown() {
    for sound in ["T=0&", "A=~-9&SS=0&S=2&S2=9&GP=3&MI=1&FX=1~5r&CL=hFF8000&HU=9&K=2700&NL=5&PS=2"]
    {
        let count = accepted(sound, |bytes| with_controller(|it| lights::query(it, bytes)));
        assert!(count >= 100, "{count}");
    }
}

const BACKUP: &str = r#"{"steadyled":1,"settings":{"leds":9}, "presets":{"0":{},
    "1":{"n":"a\"},","on":true,"bri":9,"seg":[{"id":0,"start":0,"stop":5,"grp":2,"on":true,"bri":7,
        "col":[[1,2,3],"040506",0],"fx":66,"sx":1,"ix":2,"pal":9,"c1":0,"n":"é"},{"stop":0}]},
    "2":{"playlist":{"ps":[1,3,2],"dur":[10,-1],"repeat":2,"end":255}},
    "3":{"ql":"x","seg":{"fx":"~"},"ps":2,"win":"T=2"}}}"#;

#[test]
fn a_backup_is_taken_only_if_it_is_json_and_then_comes_back_the_same() {
    let count = accepted(BACKUP, |bytes| with_controller(|it| lights::backup(it, bytes)));
    assert!((100..4000).contains(&count), "{count}");
}

#[test]
fn whatever_is_left_of_a_damaged_file_of_presets_can_be_used() {
    let mut reader = Reader::default();
    reader.push(BACKUP.as_bytes()).unwrap();
    let presets = reader.finish().unwrap().presets;
    let is_whole = |bytes: &[u8]| with_controller(|it| lights::presets_file(it, bytes)) == 3;
    let count = accepted(presets.file(), is_whole);
    assert!((100..4000).contains(&count), "{count}");
}
