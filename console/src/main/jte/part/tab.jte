@import dev.muster.console.web.Link
@param Link link
@param String label
@param boolean current
<a href="${link}" aria-current="${current ? "page" : null}">${label}</a>
