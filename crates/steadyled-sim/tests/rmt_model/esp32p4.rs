//! The ESP32-P4's register crate has names of its own, so the other tests drive that chip through
//! the ESP32-S3's crate. Here the two are shown to agree. The P4's lacks `rx_conf0` and `rx_status`.

use crate::pac::*;

/// Runs `$body` with a register block of each crate.
macro_rules! with_both {
    ($s3:ident, $p4:ident => $body:expr) => {
        with_block!(esp32s3, $s3 => with_block!(esp32p4, $p4 => $body))
    };
}

/// Compares two registers' offsets and reset values, and the places of pairs of their fields.
macro_rules! same {
    ($a:ident($($n:expr)?) = $b:ident $(, $x:ident($($i:expr)?) = $y:ident)*) => {
        same!(@ $a, $b, ($($n)?) $(, $x, $y, ($($i)?))*)
    };
    (@ $a:ident, $b:ident, $n:tt $(, $x:ident, $y:ident, $i:tt)*) => {
        with_both!(s3, p4 => {
            let (a, b) = (s3.$a $n, p4.$b $n);
            assert_eq!(offset!(s3, a), offset!(p4, b), stringify!($a));
            assert_eq!(a.write(|w| w), b.write(|w| w), stringify!($a));
            $(a.write(|s3| {
                b.write(|p4| {
                    assert_eq!(s3.$x $i.offset(), p4.$y $i.offset(), stringify!($x));
                    p4
                });
                s3
            });)*
        })
    };
}

#[test]
fn its_registers_and_fields_lie_where_the_esp32s3_has_them() {
    for n in 0..4 {
        same!(
            ch_tx_conf0(n) = chconf0,
            tx_start() = tx_start_ch0,
            mem_rd_rst() = mem_rd_rst_ch0,
            apb_mem_rst() = apb_mem_rst_ch0,
            tx_conti_mode() = tx_conti_mode_ch0,
            mem_tx_wrap_en() = mem_tx_wrap_en_ch0,
            idle_out_lv() = idle_out_lv_ch0,
            idle_out_en() = idle_out_en_ch0,
            tx_stop() = tx_stop_ch0,
            div_cnt() = div_cnt_ch0,
            mem_size() = mem_size_ch0,
            carrier_eff_en() = carrier_eff_en_ch0,
            carrier_en() = carrier_en_ch0,
            carrier_out_lv() = carrier_out_lv_ch0,
            conf_update() = conf_update_ch0
        );
        same!(
            ch_rx_conf1(n) = chconf1,
            rx_en() = rx_en_ch4,
            mem_wr_rst() = mem_wr_rst_ch4,
            mem_owner() = mem_owner_ch4,
            rx_filter_en() = rx_filter_en_ch4,
            rx_filter_thres() = rx_filter_thres_ch4,
            mem_rx_wrap_en() = mem_rx_wrap_en_ch4,
            conf_update() = conf_update_ch4
        );
        same!(
            ch_tx_lim(n) = ch_tx_lim,
            tx_lim() = tx_lim_ch,
            tx_loop_num() = tx_loop_num_ch,
            tx_loop_cnt_en() = tx_loop_cnt_en_ch,
            loop_stop_en() = loop_stop_en_ch
        );
        same!(ch_rx_lim(n) = ch_rx_lim, rx_lim() = rx_lim_ch4);
        same!(chcarrier_duty(n) = chcarrier_duty, carrier_high() = carrier_high_ch);
        same!(ch_rx_carrier_rm(n) = ch_rx_carrier_rm, carrier_low_thres() = carrier_low_thres_ch);
    }
    same!(sys_conf() = sys_conf, apb_fifo_mask() = apb_fifo_mask, mem_force_pd() = mem_force_pd);
    same!(tx_sim() = tx_sim, ch0() = ch0, en() = en);
    same!(
        int_clr() = int_clr,
        ch0_tx_end() = ch0_tx_end,
        ch0_tx_err() = ch0_err,
        ch0_tx_thr_event() = ch0_tx_thr_event,
        ch0_tx_loop() = ch0_tx_loop,
        ch4_rx_end() = ch4_rx_end,
        ch4_rx_err() = ch4_err,
        ch4_rx_thr_event() = ch4_rx_thr_event
    );
}

#[test]
fn its_status_reads_as_the_esp32s3_s() {
    for (n, value) in (0..4).flat_map(|n| (0..32).map(move |bit| (n, 1 << bit))) {
        with_both!(s3, p4 => {
            assert_eq!(offset!(s3, s3.ch_tx_status(n)), offset!(p4, p4.chstatus(n)));
            for register in [s3.ch_tx_status(n).as_ptr(), p4.chstatus(n).as_ptr()] {
                // SAFETY: the pointer is to a cell in a block.
                unsafe { register.write(value) };
            }
            let (s3, p4) = (s3.ch_tx_status(n).read(), p4.chstatus(n).read());
            assert_eq!(s3.mem_raddr_ex().bits(), p4.mem_raddr_ex_ch0().bits());
            assert_eq!(s3.state().bits(), p4.state_ch0().bits());
            assert_eq!(s3.mem_empty().bit(), p4.mem_empty_ch0().bit());
        });
    }
}
