$(function () {
  $('#later').on('click', function () {
    const draft = {};
    $('#join input:not([type=password])').each(function () {
      draft[this.name] = $(this).val();
    });
    sessionStorage.setItem('draft', JSON.stringify(draft));
  });
});
