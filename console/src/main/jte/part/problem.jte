@import dev.muster.console.form.Wording
@param String text
@if(!text.isEmpty())
  <div class="note note-bad" id="problem" role="alert" tabindex="-1">${Wording.sentence(text)}</div>
@endif
