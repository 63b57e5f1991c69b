$('#show').on('click', function () {
  $(function () {
    $('#count').text(document.images.length + ' pictures');
  });
});
