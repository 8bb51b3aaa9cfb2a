@import dev.muster.console.form.Draft
@import dev.muster.console.form.Field
@import dev.muster.console.form.Section
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import gg.jte.Content
@import java.util.List
<%-- A draft's form. With several sections it gets an index and a search. --%>
@param Request r
@param Draft draft
@param Link action
@param String subject = "profile"
@param String submit = "Save"
@param Link cancel = null
@param List<Data> warnings = java.util.List.of()
@param Content top = null
!{boolean large = draft.sections().size() > 1;}
<form class="editor ${large ? "is-large" : ""}" method="post" action="${action}" autocomplete="off" novalidate data-session="${Link.page("session")}" data-unsaved="${draft.isUnchanged() ? null : "true"}">
  @template.part.csrf(r)
  <input type="hidden" name="base" value="${draft.stored().toJson()}">
  @if(!draft.theirs().isEmpty())
    @template.form.conflict(subject, draft.theirs())
  @endif
  <div class="note note-bad" data-unsent hidden role="alert" tabindex="-1">
    Nothing is sent: your session has ended, or the server does not answer.
    <a href="${Link.page()}" target="_blank">Sign in in a new tab</a>, then try again here. All that you typed stays.
  </div>
  ${top}
  <div class="editor-body">
    @if(large)
      <nav class="editor-index" aria-label="Sections">
        <input class="form-control" type="search" data-filter placeholder="Find a setting" aria-label="Find a setting">
        @if(draft.source().values().json() != null)
          <label class="form-check"><input class="form-check-input" type="checkbox" data-filter-own>${draft.source().isTemplate() ? "Only overrides" : "Only those set here"}</label>
        @endif
        <div>
          @for(Section section : draft.sections())
            <a href="#${section.anchor()}">${section.title()}</a>
          @endfor
        </div>
      </nav>
    @endif
    <div class="editor-sections">
      @for(Section section : draft.sections())
        <section class="card" id="${section.anchor()}">
          <div class="card-header"><h2 class="card-title">${section.title()}</h2></div>
          @for(Field field : section.fields())
            @template.form.row(r, draft, field, warnings)
          @endfor
        </section>
      @endfor
      <div class="card" data-no-match hidden>@template.part.empty("No setting matches")</div>
      @if(draft.isEditable())
        <div class="editor-bar">
          <span class="text-secondary" data-state role="status"></span>
          @if(cancel != null)
            <a class="btn" href="${cancel}" data-discard>Cancel</a>
          @endif
          <button class="btn btn-primary">${submit}</button>
        </div>
      @endif
    </div>
  </div>
</form>
