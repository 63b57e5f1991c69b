$('#show').on('click', function () {
  $(window).on('load', function () {
    $('#count').text(document.images.length + ' pictures');
  });
});
