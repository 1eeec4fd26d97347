//! ArduinoOTA's messages and challenges, with the time given.

use std::{
    net::IpAddr,
    pin::pin,
    task::{Context, Poll, Waker},
};

use embassy_time::Instant;
use steadyled_net::{
    admin::AdminSecret,
    arduino_ota::{Challenges, Invalid, Invitation, Message, Refused},
    device::{Device, Identity},
};

const INVITATION: &str = "0 40000 123456 00112233445566778899aabbccddeeff\n";
// From Python's hashlib, for "correct horse", a nonce of "abab…" and a client nonce of "cdcd…".
const MD5: &str = "c9d5eb5e7c87c256041243d1e263e631";
const MD5_WHOLE_NONCE: &str = "9f77213d59e277b21e54ca4541186f0d";
const PBKDF2: &str = "7cf1c9fc323c8552944f88968a1b1b1bf966849f62f4d07ed2e0bb1dcfa94289";
const PBKDF2_OF_MD5: &str = "8879c524426d62b65a88873eb386b8d3266d6d859063cc91606dc1cae6ca41a8";
const PBKDF2_SHORT_NONCE: &str = "95c9426cf74d4e623f4f8537a087fb17765f5df921e750594d26daa74a9f0015";

fn invitation() -> Invitation {
    let md5 = std::array::from_fn(|at| 0x11 * at as u8);
    Invitation { port: 40_000.try_into().unwrap(), size: 123_456, md5 }
}

fn answer_line(response: &str) -> String {
    format!("200 {} {response}\n", "cd".repeat(response.len() / 2))
}

struct Rig {
    device: Device,
    challenges: Challenges,
    from: IpAddr,
    seconds: u64,
    /// How often the last judging let other tasks run.
    yields: usize,
}

impl Rig {
    fn new(password: &str) -> Self {
        let device =
            Device::new(Identity { mac: [0; 6], random: |it| it.fill(0xab), ..Identity::LAMP });
        device.settings.update(|settings| settings.admin = AdminSecret::new(password).ok());
        let from = [192, 0, 2, 1].into();
        Self { device, challenges: Challenges::default(), from, seconds: 0, yields: 0 }
    }

    /// The nonce's length.
    fn invite(&mut self) -> Result<usize, Refused> {
        let now = Instant::from_secs(self.seconds);
        self.challenges.open(&self.device, invitation(), self.from, now).map(|nonce| nonce.len())
    }

    fn answer(&mut self, response: &str) -> Result<Invitation, Refused> {
        let (line, now) = (answer_line(response), Instant::from_secs(self.seconds));
        let Message::Answer(answer) = Message::parse(line.as_bytes())? else { panic!() };
        let mut judging = pin!(self.challenges.judge(&self.device, &answer, self.from, || now));
        self.yields = 0;
        loop {
            match judging.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
                Poll::Ready(outcome) => return outcome,
                Poll::Pending => self.yields += 1,
            }
        }
    }
}

#[test]
fn each_client_gets_in_at_its_first_answer_to_either_nonce() {
    let mut rig = Rig::new("correct horse");
    for response in [MD5, MD5_WHOLE_NONCE, PBKDF2, PBKDF2_OF_MD5] {
        assert_eq!(rig.invite(), Ok(64));
        assert_eq!(rig.answer(response), Ok(invitation()));
    }
    for response in [MD5, PBKDF2_SHORT_NONCE] {
        assert_eq!([rig.invite(), rig.invite()], [Ok(64), Ok(32)]);
        assert_eq!(rig.answer(response), Ok(invitation()));
    }
    assert!(rig.yields >= 100, "PBKDF2 kept the executor");
}

#[test]
fn unanswered_challenges_cost_no_guess() {
    let mut rig = Rig::new("correct horse");
    for _ in 0..50 {
        assert_eq!([rig.invite(), rig.invite()], [Ok(64), Ok(32)]);
    }
    assert_eq!(rig.answer(MD5), Ok(invitation()));
}

#[test]
fn a_challenge_is_for_one_address_one_answer_and_ten_seconds() {
    let mut rig = Rig::new("correct horse");
    let owner = rig.from;
    rig.invite().unwrap();
    rig.from = [192, 0, 2, 2].into();
    assert_eq!(rig.answer(MD5), Err(Refused::NoChallenge));
    (0..20).for_each(|_| _ = rig.invite().unwrap());
    (rig.from, rig.seconds) = (owner, 9);
    assert_eq!([rig.answer(MD5), rig.answer(MD5)], [Ok(invitation()), Err(Refused::NoChallenge)]);

    rig.invite().unwrap();
    assert_eq!(rig.answer(&"0".repeat(32)), Err(Refused::Wrong));
    assert_eq!(rig.answer(MD5), Err(Refused::NoChallenge));
    rig.invite().unwrap();
    rig.seconds += 10;
    assert_eq!(rig.answer(MD5), Err(Refused::NoChallenge));
}

#[test]
fn it_is_off_without_a_password() {
    assert_eq!(Rig::new("").invite(), Err(Refused::NoPassword));
}

#[test]
fn the_limit_on_guesses_is_shared_and_spares_the_work() {
    let mut rig = Rig::new("another password");
    for response in [MD5, PBKDF2, MD5, PBKDF2_OF_MD5] {
        rig.invite().unwrap();
        assert_eq!(rig.answer(response), Err(Refused::Wrong));
    }
    rig.invite().unwrap();
    rig.device.authenticate(rig.from, Instant::from_secs(0), |_| false).unwrap_err();
    assert_eq!((rig.answer(PBKDF2), rig.yields), (Err(Refused::Wait { seconds: 1 }), 0));
    assert_eq!(rig.invite(), Err(Refused::Wait { seconds: 1 }));
    rig.seconds += 1;
    assert_eq!(rig.invite(), Ok(64));
}

#[test]
fn messages_are_read_or_refused_by_field() {
    assert_eq!(Message::parse(INVITATION.as_bytes()), Ok(Message::Invitation(invitation())));
    for (line, why) in [
        (INVITATION.replacen('0', "100", 1), Invalid::Filesystem),
        (INVITATION.replacen('0', "7", 1), Invalid::Command(7)),
        (INVITATION.replace("40000", "0"), Invalid::Field("port")),
        (INVITATION.replace("40000", "65536"), Invalid::Field("port")),
        (INVITATION.replace("123456", "4294967296"), Invalid::Field("size")),
        (INVITATION.replace("ff", "é"), Invalid::Field("MD5")),
        (INVITATION.replace('\n', " 1"), Invalid::Surplus),
        (answer_line("00"), Invalid::Field("client nonce")),
        (answer_line(MD5).replace("c9", "+9"), Invalid::Field("response")),
        ("AUTH abab".into(), Invalid::Foreign),
    ] {
        assert_eq!(Message::parse(line.as_bytes()), Err(why), "{line}");
    }
}

#[test]
fn refusals_fit_what_clients_read_and_draw_no_reply() {
    let invalid = [Invalid::Command(u32::MAX), Invalid::Filesystem, Invalid::Field("client nonce")];
    let others =
        [Refused::NoPassword, Refused::Wrong, Refused::Wait { seconds: 60 }, Refused::NoChallenge];
    for refused in invalid.map(Refused::from).into_iter().chain(others) {
        let text = refused.to_string();
        assert!(text.len() <= 32, "{text}");
        assert_eq!(Message::parse(text.as_bytes()), Err(Invalid::Foreign));
    }
}

#[test]
fn any_invitation_is_read_back_and_no_damage_panics() {
    let (mut rng, mut refused) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..20_000 {
        let (port, size, md5) = (rng.u16(1..), rng.u32(..), rng.u128(..));
        let line = format!("0 {port} {size} {md5:032x}\n");
        let expected = Invitation { port: port.try_into().unwrap(), size, md5: md5.to_be_bytes() };
        assert_eq!(Message::parse(line.as_bytes()), Ok(Message::Invitation(expected)));

        let mut bytes =
            rng.choice([line, answer_line(MD5), answer_line(PBKDF2)]).unwrap().into_bytes();
        let at = rng.usize(..bytes.len());
        match rng.u8(..3) {
            0 => bytes[at] = rng.u8(..),
            1 => bytes.insert(at, rng.u8(..)),
            _ => bytes.truncate(at),
        }
        refused += usize::from(Message::parse(&bytes).is_err());
    }
    assert!((18_000..20_000).contains(&refused), "{refused}");
}
