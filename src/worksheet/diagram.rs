//! Where a problem's triangle and its labels lie. Only whole numbers are used, so that every machine
//! draws the same.

/// The size of a diagram, and of the largest triangle in it.
const WIDTH: i64 = 300;
const HEIGHT: i64 = 170;
const MOST_ACROSS: i64 = 180;
const MOST_UP: i64 = 112;

/// A thinner triangle is drawn so high all the same, to leave room for its marks.
const LEAST_UP: i64 = 56;

/// The side of the square that marks the right angle, and the gap between a side and its label.
const MARK: i64 = 13;
const GAP: i64 = 8;

/// The height of a digit.
const DIGIT: i64 = 15;

/// A longer label of the upright leg is turned to run along it.
const MOST_LEVEL_DIGITS: usize = 4;

/// The corner that has the right angle, as its directions from the middle: 1 is right, or down.
#[derive(Clone, Copy)]
pub struct Corner {
    across: i64,
    down: i64,
}

impl Corner {
    pub const ALL: [Self; 4] = [
        Self { across: -1, down: 1 },
        Self { across: 1, down: 1 },
        Self { across: -1, down: -1 },
        Self { across: 1, down: -1 },
    ];
}

pub struct Label {
    pub text: String,
    pub x: i64,
    pub y: i64,
    pub anchor: &'static str,
    /// Degrees clockwise.
    pub turn: i64,
}

/// The longer leg is level, and the shorter upright.
pub struct Diagram {
    pub view_box: String,
    /// Paths of SVG.
    pub outline: String,
    pub right_angle: String,
    pub labels: [Label; 3],
}

impl Diagram {
    /// `labels` are those of the shorter leg, the longer leg and the hypotenuse.
    pub fn new(
        short: u64,
        long: u64,
        Corner { across, down }: Corner,
        labels: [String; 3],
    ) -> Self {
        let (short, long) = (short as i64, long as i64);
        let width = MOST_ACROSS.min(MOST_UP * long / short);
        let height = LEAST_UP.max(width * short / long);
        let (middle_x, middle_y) = (WIDTH / 2, HEIGHT / 2);
        let (x, y) = (middle_x + across * width / 2, middle_y + down * height / 2);

        // Text stands on its baseline, so below a line it needs its own height as well.
        let baseline = |line: i64, down: i64| line + down * GAP + DIGIT * i64::from(down > 0);
        let running = |across: i64| if across > 0 { "start" } else { "end" };
        let [short, long, hypotenuse] = labels;
        let short = match short.len() <= MOST_LEVEL_DIGITS {
            true => Label {
                text: short,
                x: x + across * GAP,
                y: middle_y + DIGIT / 2,
                anchor: running(across),
                turn: 0,
            },
            false => Label {
                text: short,
                x: baseline(x, across),
                y: middle_y,
                anchor: "middle",
                turn: -90,
            },
        };
        let long =
            Label { text: long, x: middle_x, y: baseline(y, down), anchor: "middle", turn: 0 };
        let hypotenuse = Label {
            text: hypotenuse,
            x: middle_x - across * GAP / 2,
            y: baseline(middle_y, -down),
            anchor: running(-across),
            turn: 0,
        };
        Self {
            view_box: format!("0 0 {WIDTH} {HEIGHT}"),
            outline: format!("M{x} {y}h{}L{x} {}z", -across * width, y - down * height),
            right_angle: format!("M{} {y}v{}H{x}", x - across * MARK, -down * MARK),
            labels: [short, long, hypotenuse],
        }
    }
}
