//! How many connections are served, and how much room and time each gets.

use embassy_time::Duration;

/// Connections served at once. The listener must have this many sockets to give.
pub const WORKERS: usize = 5;
/// The workers that WebSockets may hold. One more displaces the oldest.
pub const MOST_SESSIONS: usize = 3;
/// Each worker's buffer, which holds the head, then the body, then the answer.
pub const BUFFER_BYTES: usize = 2048;

pub const HEAD_TIME: Duration = Duration::from_secs(5);
pub const BODY_TIME: Duration = Duration::from_secs(5);
pub const UPLOAD_TIME: Duration = Duration::from_secs(300);
pub const ANSWER_TIME: Duration = Duration::from_secs(10);
/// How long a client has to close its side, after it has been answered.
pub const GOODBYE_TIME: Duration = Duration::from_secs(1);
