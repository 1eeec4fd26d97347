//! The RMT with DMA: its chip, its channel, and its neighbours.

use embassy_futures::join::join;
use steadyled::{Chip, ConfigError, RmtConfig, RmtDmaOutput, Strip, StripConfig};
use steadyled_sim::{VirtualBoard, VirtualChannel};
use steadyled_wave::frames;

use crate::support::*;

const CONFIG: StripConfig = StripConfig::new(200);

fn dma_strip(
    board: &VirtualBoard,
    rmt: RmtConfig,
    words: usize,
) -> Result<Strip<'static, RmtDmaOutput<VirtualChannel<'_>>>, ConfigError> {
    board.rmt_dma_strip(5, CONFIG, rmt, buffer(CONFIG), frame_buffer(words))
}

#[test]
fn other_chips_are_sent_to_spi() {
    for &chip in Chip::ALL.iter().filter(|&&chip| chip != Chip::Esp32s3) {
        let board = VirtualBoard::new(chip);
        let error = dma_strip(&board, RmtConfig::new(), CONFIG.rmt_dma_words()).unwrap_err();
        let expected = format!("there is no RMT output with DMA on the {chip}; use the SPI output");
        assert_eq!(error.to_string(), expected);
    }
}

#[test]
fn a_refused_strip_holds_no_channel() {
    let (board, words) = (VirtualBoard::new(Chip::Esp32s3), CONFIG.rmt_dma_words());
    for rmt in [RmtConfig::new().with_channel(0), RmtConfig::new().with_blocks(2)] {
        assert!(matches!(dma_strip(&board, rmt, words), Err(ConfigError::NotTheDmaChannel { .. })));
    }
    let short = dma_strip(&board, RmtConfig::new(), words - 1);
    assert!(matches!(short, Err(ConfigError::FrameBufferTooSmall { .. })));

    let greedy = rmt_strip(&board, CONFIG, RmtConfig::new());
    assert_eq!(greedy.output().blocks(), 8);
    let taken = dma_strip(&board, RmtConfig::new(), words);
    assert!(matches!(taken, Err(ConfigError::BlockTaken { block: 3, owner: 0, .. })));
}

#[test]
fn it_runs_beside_an_ordinary_strip_and_gives_its_channel_back() {
    let board = VirtualBoard::new(Chip::Esp32s3);
    let mut fed = dma_strip(&board, RmtConfig::new(), CONFIG.rmt_dma_words()).unwrap();
    let mut ordinary = rmt_strip(&board, CONFIG, RmtConfig::new());
    assert_eq!(ordinary.output().blocks(), 3);
    let sent = [1, 2, 3].map(|seed| pattern(seed, 600));
    fed.as_bytes_mut().copy_from_slice(&sent[0]);
    ordinary.as_bytes_mut().copy_from_slice(&sent[1]);
    let results = board.block_on(join(fed.refresh_async(), ordinary.refresh_async()));
    assert_eq!(results, (Ok(()), Ok(())));

    drop(fed);
    let rmt = RmtConfig::new().with_channel(3);
    board.rmt_strip(6, CONFIG, rmt, buffer(CONFIG)).unwrap().send_raw(&sent[2]).unwrap();
    for (pin, bytes) in [5, PIN, 6].into_iter().zip(sent) {
        let seen: Vec<_> = frames(&line_on(&board, pin)).into_iter().map(|f| f.bytes).collect();
        assert_eq!(seen, [bytes], "GPIO{pin}");
    }
}

#[test]
fn raw_bytes_fill_a_buffer_of_any_size_and_never_overrun_it() {
    let (board, config) = (VirtualBoard::new(Chip::Esp32s3), StripConfig::new(1));
    // 127 bytes take 1,018 words and one descriptor, and 128 take 1,026 and two.
    for words in 1_021..1_036 {
        let (rmt, frame) = (RmtConfig::new(), frame_buffer(words));
        let mut strip = board.rmt_dma_strip(PIN, config, rmt, buffer(config), frame).unwrap();
        assert_eq!(strip.send_raw(&[1; 127]), Ok(()));
        assert_eq!(strip.send_raw(&[1; 128]).is_ok(), words >= 1_032, "{words} words");
    }
    assert_eq!(frames(&line(&board)).len(), 15 + 4);
}
