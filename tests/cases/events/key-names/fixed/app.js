$(function () {
  $('#filter').on('keyup change', function () {
    $('#echo').text($(this).val());
  });
});
