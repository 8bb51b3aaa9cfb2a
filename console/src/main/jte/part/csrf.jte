@import dev.muster.console.web.Request
@param Request r
<input type="hidden" name="csrf" value="${r.token()}">
