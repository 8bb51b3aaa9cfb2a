@param String title
@param String text = ""
<div class="nothing">
  <strong>${title}</strong>
  @if(!text.isEmpty())
    <p>${text}</p>
  @endif
</div>
