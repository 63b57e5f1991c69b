$(() => {
  const list = $('#questions');
  const chosen = () => list.children('.chosen');

  function choose(question) {
    chosen().removeClass('chosen');
    question.addClass('chosen');
    $('#tools').toggle(question.length > 0);
    $('#widen').toggle(question.hasClass('rating'));
  }

  function append(question) {
    question.appendTo(list);
    choose($());
  }

  $('#add-text').click(() => append($('<li>', { text: 'Tell us more' })));
  $('#add-rating').click(() => {
    append($('<li>', { class: 'rating', text: 'Rate us from 1 to 5' }).data('scale', { from: 1, to: 5 }));
  });

  list.on('click', 'li', (event) => choose($(event.currentTarget)));

  $('#required').click(() => { chosen().toggleClass('required'); });
  $('#duplicate').click(() => append(chosen().clone()));
  $('#remove').click(() => {
    chosen().remove();
    choose($());
  });
  $('#widen').click(() => {
    const scale = chosen().data('scale');
    const to = Math.min(10, scale.to + 1);
    chosen().data('scale', { from: scale.from, to }).text(`Rate us from ${scale.from} to ${to}`);
  });

  choose($());
});
