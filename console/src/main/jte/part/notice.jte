@import dev.muster.console.web.Notice
@param Notice notice
<div class="note note-good" id="notice" role="status">
  ${notice.text()}
  @if(notice.activation().has("url"))
    <label class="d-block mt-2 mb-1" for="activation">
      Hand this activation link to the user. It is shown only now, and works once, until
      @template.part.time(notice.activation().text("expires"))
    </label>
    <div class="input-group">
      <input class="form-control font-monospace" id="activation" readonly value="${notice.activation().text("url")}">
      <button class="btn" type="button" data-copy="activation">Copy</button>
    </div>
  @endif
</div>
