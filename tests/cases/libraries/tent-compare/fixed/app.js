const { createElement: h, useReducer } = React;

const TENTS = [
  { id: 'ridge', name: 'Ridge 2', grams: 1900, current: true },
  { id: 'dome', name: 'Dome 3', grams: 2700, current: true },
  { id: 'tunnel', name: 'Tunnel 4', grams: 4100, current: true },
  { id: 'bivvy', name: 'Bivvy', grams: 800, current: false },
];
const START = { archive: false, picks: [], comparing: false, ounces: false };

function reduce(state, action) {
  switch (action.type) {
    case 'pick':
      return { ...state, comparing: false, picks: [...state.picks.filter((id) => id !== action.id), action.id].slice(-2) };
    case 'archive': return { ...state, archive: !state.archive };
    case 'compare': return { ...state, comparing: true };
    case 'units': return { ...state, ounces: !state.ounces };
    default: return START;
  }
}

function Comparison({ tents, picks, ounces }) {
  const weights = picks.map((id) => tents.find((tent) => tent.id === id).grams);
  const gap = Math.max(...weights) - Math.min(...weights);
  return h('p', { id: 'gap' }, ounces ? `${Math.round(gap / 28.35)} oz apart` : `${gap} g apart`);
}

function Shop() {
  const [state, dispatch] = useReducer(reduce, START);
  const tents = TENTS.filter((tent) => tent.current || state.archive);
  const ready = state.picks.length === 2 && state.picks.every((id) => tents.some((tent) => tent.id === id));
  const button = (type, label, disabled) => h('button', { id: type, disabled, onClick: () => dispatch({ type }) }, label);
  return h('main', null,
    h('h1', null, 'Tents'),
    button('archive', state.archive ? 'Hide last season' : 'Show last season'),
    button('units', 'Grams or ounces'),
    button('restart', 'Start again'),
    button('compare', 'Compare', !ready),
    h('ul', null, tents.map(({ id, name }) => h('li', { key: id },
      h('button', { id: `pick-${id}`, 'aria-pressed': state.picks.includes(id), onClick: () => dispatch({ type: 'pick', id }) }, name)))),
    state.comparing && ready && h(Comparison, { tents, picks: state.picks, ounces: state.ounces }));
}

ReactDOM.createRoot(document.getElementById('root')).render(h(Shop));
