@import dev.muster.console.web.Link
@param String place
@param String page
@param String label
@param String drawing
<a href="${page.isEmpty() ? Link.page() : Link.page(page)}" aria-current="${place.equals(page) ? "page" : null}"><svg viewBox="0 0 24 24" aria-hidden="true"><path d="${drawing}"/></svg>${label}</a>
