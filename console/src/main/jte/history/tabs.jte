@import dev.muster.console.web.Link
@param boolean sets
@template.part.tab(Link.page("history"), "Every change", !sets)
@template.part.tab(Link.page("change-sets"), "Imports and bulk changes", sets)
