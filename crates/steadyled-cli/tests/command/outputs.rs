//! `steadyled demo --output`.

use steadyled_programs::Board;

use crate::common::*;

fn has_rmt_dma(board: &Board) -> bool {
    board.chip().facts().rmt.dma_channel.is_some()
}

/// Each board with each DMA output that it has, as arguments.
fn dma_outputs() -> Vec<String> {
    let with_rmt_dma = Board::ALL.iter().filter(|board| has_rmt_dma(board));
    let spi = Board::ALL.iter().map(|board| format!("--board {board} --output spi"));
    spi.chain(with_rmt_dma.map(|board| format!("--board {board} --output rmt-dma"))).collect()
}

#[test]
fn dma_sends_every_frame_whole_under_stalls_that_defeat_the_rmt() {
    let demo = "demo rainbow --frames 10 --stall 900us --every 1ms";
    let plain = json(&mut steadyled(&format!("{demo} --output rmt")), 1);
    assert_eq!(whole_frames(&plain["channels"][0], 60), [""; 0]);
    for output in dma_outputs() {
        let channel = &json(&mut steadyled(&format!("{demo} {output}")), 0)["channels"][0];
        let frames = each(&channel["frames"], "bytes");
        assert_eq!(frames.len(), 10, "{output}");
        frames.iter().enumerate().for_each(|(index, hex)| assert_rainbow(hex, index));
        assert_eq!(channel["driver"]["frames"], 10);
        assert_eq!(channel["driver"]["resends"], 0);
    }
}

#[test]
fn dma_outputs_meet_every_datasheet() {
    dma_outputs().iter().for_each(|output| assert_meets_every_datasheet(output));
}

#[test]
fn a_frame_of_many_descriptors_is_the_same_on_each_output() {
    let [rmt, rmt_dma, spi] = ["rmt", "rmt-dma", "spi"].map(|output| {
        let args =
            format!("demo rainbow --board esp32s3-devkit --leds 2000 --frames 2 --output {output}");
        let report = json(&mut steadyled(&args), 0);
        whole_frames(&report["channels"][0], 2000).concat()
    });
    assert!(rmt.len() == 2 * 6 * 2000 && rmt == rmt_dma && rmt == spi);
}

#[test]
fn what_an_output_cannot_do_is_refused() {
    for board in Board::ALL.iter().filter(|board| !has_rmt_dma(board)) {
        let args = format!("demo blink --output rmt-dma --board {board}");
        assert_refused(&mut steadyled(&args), "use the SPI output");
    }
    for (args, reason) in [
        ("--output i2s", "rmt, rmt-dma, spi"),
        ("--output spi --leds 10000", "transfer"),
        ("--output rmt-dma --board esp32s3-devkit --leds 10000", "larger than its RAM"),
    ] {
        assert_refused(&mut steadyled(&format!("demo rainbow {args}")), reason);
    }
}
