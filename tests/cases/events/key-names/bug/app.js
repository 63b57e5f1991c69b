$(function () {
  $('#filter').on('onkeyup change', function () {
    $('#echo').text($(this).val());
  });
});
