$(function () {
  $('#later').on('click', function () {
    const draft = {};
    $('#join input').each(function () {
      draft[this.name] = $(this).val();
    });
    sessionStorage.setItem('draft', JSON.stringify(draft));
  });
});
