const { createElement: h, useState } = React;

function Profile() {
  const [bio, setBio] = useState('');
  const [isOpen, setOpen] = useState(false);
  return h('div', null,
    h('textarea', { id: 'bio', value: bio, onChange: (event) => setBio(event.target.value) }),
    h('button', { id: 'preview', onClick: () => setOpen(!isOpen) }, 'Preview'),
    isOpen && h('p', null, bio));
}

ReactDOM.createRoot(document.getElementById('root')).render(h(Profile));
