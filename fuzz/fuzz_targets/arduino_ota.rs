//! Any bytes as an ArduinoOTA datagram.
#![no_main]

use steadyled_net::arduino_ota::{Invalid, Message};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match Message::parse(bytes) {
    Ok(Message::Invitation(invitation)) => {
        let md5 = u128::from_be_bytes(invitation.md5);
        let line = format!("0 {} {} {md5:032x}\n", invitation.port, invitation.size);
        assert_eq!(Message::parse(line.as_bytes()), Ok(Message::Invitation(invitation)));
    }
    Ok(Message::Answer(answer)) => assert!(matches!(answer.client_nonce.len(), 32 | 64)),
    Err(refusal) => {
        let reply = refusal.to_string();
        assert!(reply.len() <= 32);
        assert_eq!(Message::parse(reply.as_bytes()), Err(Invalid::Foreign));
    }
});
