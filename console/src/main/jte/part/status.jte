@import dev.muster.console.form.Wording
@param String status
<span class="tag ${status.equals("enabled") ? "tag-good" : "tag-bad"}">${Wording.word(status)}</span>
