//! The two forms in which a client proves that it knows the password.

use embassy_futures::yield_now;
use hmac::{Hmac, KeyInit, Mac};
use md5::Md5;
use sha2::{Digest, Sha256, digest::Output};
use subtle::ConstantTimeEq;

use super::{
    hex,
    message::{Answer, Response},
};
use crate::admin::AdminSecret;

const ROUNDS: u32 = 10_000;
/// Each round is two blocks of SHA-256.
const ROUNDS_BETWEEN_YIELDS: u32 = 50;
/// All that the ESP32 core's MD5 clients read of a nonce. The ESP8266 core's read the whole.
const MD5_NONCE_DIGITS: usize = 32;

/// Whether `answer` to `nonce` was made from the password. It tests one password, whatever it tries.
pub(super) async fn is_right(secret: &AdminSecret, nonce: &[u8], answer: &Answer<'_>) -> bool {
    let client_nonce = answer.client_nonce.as_bytes();
    match answer.response {
        Response::Md5(response) => {
            [&nonce[..nonce.len().min(MD5_NONCE_DIGITS)], nonce].into_iter().any(|nonce| {
                digest::<Md5>(&secret.md5, nonce, client_nonce)[..].ct_eq(&response).into()
            })
        }
        Response::Pbkdf2(response) => {
            // Clients use the password's MD5 when told to, and after any refusal.
            for hash in [&secret.sha256[..], &secret.md5] {
                let key = pbkdf2(&hex::encode(hash), [nonce, b":", client_nonce]).await;
                if digest::<Sha256>(&key, nonce, client_nonce)[..].ct_eq(&response).into() {
                    return true;
                }
            }
            false
        }
    }
}

fn digest<D: Digest>(key: &[u8], nonce: &[u8], client_nonce: &[u8]) -> Output<D> {
    let parts = [&hex::encode(key), &b":"[..], nonce, b":", client_nonce];
    parts.into_iter().fold(D::new(), D::chain_update).finalize()
}

/// The first block of PBKDF2-HMAC-SHA256. The `pbkdf2` crate's would hold up the lights, as it
/// cannot yield.
async fn pbkdf2(password: &[u8], salt: [&[u8]; 3]) -> [u8; 32] {
    let keyed = Hmac::<Sha256>::new_from_slice(password).expect("HMAC takes a key of any length");
    let mac = |parts: &[&[u8]]| -> [u8; 32] {
        parts.iter().fold(keyed.clone(), Mac::chain_update).finalize().into_bytes().into()
    };
    let mut round = mac(&[salt[0], salt[1], salt[2], &1u32.to_be_bytes()]);
    let mut key = round;
    for count in 1..ROUNDS {
        round = mac(&[&round]);
        key.iter_mut().zip(round).for_each(|(key, byte)| *key ^= byte);
        if count % ROUNDS_BETWEEN_YIELDS == 0 {
            yield_now().await;
        }
    }
    key
}
