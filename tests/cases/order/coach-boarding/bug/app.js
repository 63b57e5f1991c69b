const SEATS = 40;
const STANDING = 8;

function createCoach() {
  let aboard = 0;
  let bags = 0;
  let latest = null;
  return {
    board() {
      if (aboard === SEATS + STANDING) return;
      const seat = aboard < SEATS ? { row: Math.floor(aboard / 4) + 1, side: aboard % 4 < 2 ? 'left' : 'right' } : null;
      aboard += 1;
      latest = { number: aboard, seat };
    },
    alight() {
      aboard = Math.max(0, aboard - 1);
      latest = null;
    },
    stow() {
      if (bags < aboard * 2) bags += 1;
    },
    ticket() {
      if (!latest) return 'Nobody has just boarded.';
      return `Ticket ${latest.number}: row ${latest.seat.row}, ${latest.seat.side}`;
    },
    summary: () => `${aboard} aboard, ${bags} bags`,
  };
}

let coach = createCoach();

function wire(id, action) {
  document.getElementById(id).addEventListener('click', () => {
    action();
    document.getElementById('load').textContent = coach.summary();
  });
}

wire('board', () => coach.board());
wire('alight', () => coach.alight());
wire('bag', () => coach.stow());
wire('depart', () => { coach = createCoach(); });
wire('ticket', () => { document.getElementById('printer').textContent = coach.ticket(); });
