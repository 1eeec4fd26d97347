//! The examples and notes at the end of each `--help`.

/// Ends a text with the exit statuses of the commands that give a verdict.
macro_rules! with_verdict {
    ($text:literal) => {
        concat!(
            $text,
            "\n\nExit status: 0 if no error is found, 1 if one is, \
             2 for a wrong call or an unreadable file."
        )
    };
}

pub const STEADYLED: &str = with_verdict!(
    "Examples:
  steadyled                                  # a rainbow on a virtual strip
  steadyled demo fire --matrix 32x8          # another effect, on a matrix
  steadyled new lamp --board esp32c3-devkit  # a project for your own board
  steadyled check capture.sr                 # a verdict on a recorded signal
  steadyled demo --help                      # a command's options and examples"
);

pub const NEW: &str = "Examples:
  steadyled new lamp --board waveshare-s3-zero       # blinks the board's own LED
  steadyled new lamp --board esp32c3-devkit --pin 4  # the first LED of a strip
  steadyled new lamp --board esp32c3-devkit --template async
  steadyled new lamp --board esp32-devkit --template wifi
  steadyled new lamp --board esp32-devkit --min-chip-revision 1.0  # an old ESP32
  steadyled new lamp --board esp32c6-devkit --source ../steadyled

Exit status: 0, or 2 if nothing was written.";

pub const DEMO: &str = with_verdict!(
    "Examples:
  steadyled demo --list
  steadyled demo comet --leds 30 --color 00a0ff
  steadyled demo fire --matrix 32x8 --save fire.gif
  steadyled demo comet --board esp32c6-devkit --output lanes --lanes 16
  steadyled demo rainbow --stall 200us --every 5ms  # frames are cut and sent again
  steadyled demo blink --save capture.sr            # a recording for check and scope"
);

pub const RUN: &str = with_verdict!(
    "Examples:
  steadyled run target/riscv32imc-unknown-none-elf/debug/lamp
  steadyled run lamp.elf --for 2s --stall 200us --every 5ms
  steadyled run lamp.elf --save capture.vcd --json
  steadyled run lamp.elf --press 9@1s --press 9@2s:1.5s --analog 2=1.2V
  steadyled run remote.elf --input 5=remote.sr  # plays a recording into GPIO5
  steadyled run lamp.elf --wifi --data lamp-flash  # prints its web page's address
  steadyled run lamp.elf --wifi --next lamp-v2.elf --lose-frames 5 --ping 1s"
);

pub const CHECK: &str = with_verdict!(
    "Examples:
  steadyled check capture.sr  # works out the LED part and the colour order
  steadyled check capture.csv --channel CH1 --model sk6812 --leds 60
  steadyled check remote.vcd --protocol nec --json"
);

pub const SCOPE: &str = "Examples:
  steadyled scope capture.sr
  steadyled scope capture.sr --trigger high:..200ns  # finds a glitch
  steadyled scope capture.sr --frame 1 --pixel 0 --save pixel.svg
  steadyled scope capture.csv --save capture.vcd     # converts it

Exit status: 0, or 2 for a wrong call or an unreadable file.";

pub const SERVE: &str = "It prints its web page's address, and runs until Ctrl-C. \
A port of 0 takes any free one.

Examples:
  steadyled serve
  steadyled serve --leds 60 --admin-password 'a long phrase'
  steadyled serve --data lamp-flash --setup  # a new device, which keeps its settings";

pub const UPDATE: &str = "Examples:
  steadyled update lamp.local target/riscv32imc-unknown-none-elf/debug/lamp
  steadyled update 127.0.0.1:8080 controller.bin  # to `steadyled serve`

Exit status: 0 if the device took the image, 2 if not.";

pub const IMAGE: &str = "Examples:
  steadyled image target/riscv32imc-unknown-none-elf/debug/lamp lamp.bin

Exit status: 0, or 2 if no image was written.";

pub const COMPLETIONS: &str = "Examples:
  steadyled completions bash > ~/.local/share/bash-completion/completions/steadyled
  steadyled completions zsh > ~/.zfunc/_steadyled  # any folder in $fpath
  steadyled completions fish > ~/.config/fish/completions/steadyled.fish

Make the folder first if it is missing, and open a new shell afterwards.";
