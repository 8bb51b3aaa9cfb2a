@import dev.muster.console.form.Wording
@param String instant
<time datetime="${instant}">${Wording.time(instant)}</time>
