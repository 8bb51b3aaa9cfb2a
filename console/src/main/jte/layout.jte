@import dev.muster.console.web.Notice
@import dev.muster.console.web.Request
@import gg.jte.Content
@param Request r
@param String title
@param String place
@param String lead = ""
@param Content trail = null
@param Content actions = null
@param Content tabs = null
@param Content content
@template.shell(title = title, content = @`
  <a class="skip" href="#main">Skip to the content</a>
  <div class="frame">
    @template.part.menu(r = r, place = place)
    <main id="main" tabindex="-1">
      <header class="heading">
        <div>
          @if(trail != null)
            <nav class="trail" aria-label="Breadcrumb">${trail}</nav>
          @endif
          <h1>${title}</h1>
          @if(!lead.isEmpty())
            <p class="lead-in">${lead}</p>
          @endif
        </div>
        @if(actions != null)
          <div class="btn-list">${actions}</div>
        @endif
      </header>
      @if(tabs != null)
        <nav class="tabs" aria-label="Parts of this page">${tabs}</nav>
      @endif
      @template.part.problem(text = r.problem())
      @for(Notice notice : r.takeNotice().stream().toList())
        @template.part.notice(notice = notice)
      @endfor
      ${content}
    </main>
  </div>
`)
