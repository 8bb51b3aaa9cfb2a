@import dev.muster.console.form.Draft
@import dev.muster.console.form.Field
@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param Draft draft
@param Field field
@param List<Data> warnings
!{String key = field.key();}
!{String name = "v." + key;}
!{Draft.Source source = draft.source();}
!{boolean own = source.covers(key) && source.own().contains(key);}
!{boolean blamed = draft.isBlamed(field, r.problem());}
!{String hint = field.hint().isEmpty() || !field.editable() ? null : "h-" + key;}
<div class="setting ${blamed ? "is-blamed" : ""} ${draft.changes().containsKey(key) ? "is-typed" : ""}" id="p-${key}" data-words="${field.label()} ${key}" data-own="${own ? "true" : null}">
  <div class="setting-name">
    @if(field.parts().isEmpty())
      <label for="${name}">${field.label()}</label>
    @else
      <span id="l-${key}">${field.label()}</span>
    @endif
    @if(field.owner() != null && r.oversees())
      <div class="setting-facts">
        <code>${key}</code>
        <span>Owner: ${Wording.word(field.owner().name())}</span>
        @if(own)
          <span class="tag tag-own">${source.isTemplate() ? "Overridden" : "Set here"}</span>
        @elseif(source.covers(key))
          <span class="tag">${source.isTemplate() ? "Inherited" : "Default"}</span>
        @endif
      </div>
    @endif
  </div>
  <div class="setting-value">
    @if(field.parts().isEmpty())
      @template.form.control(field = field, name = name, value = draft.value(key), invalid = blamed, hint = hint)
    @elseif(field.isList())
      @template.form.list(field, name, draft.value(key))
    @else
      <div role="group" aria-labelledby="l-${key}">
        @if(field.hasEditablePart())
          <input type="hidden" name="${name}" value="">
        @endif
        <div class="entry">@template.form.parts(field, name, draft.value(key))</div>
      </div>
    @endif
    @if(hint != null)
      <small class="form-hint" id="${hint}">${field.hint()}</small>
    @endif
    @if(own && field.editable())
      <label class="form-check revert">
        <input class="form-check-input" type="checkbox" name="revert" value="${key}" checked="${draft.reverted().contains(key)}">
        ${source.isTemplate() ? "Inherit again" : "Back to the default"}: ${Wording.value(source.values().get(key))}
      </label>
    @endif
    @if(blamed)
      <p class="setting-fault">${Wording.sentence(r.problem())}</p>
    @endif
    @for(Data warning : warnings)
      @if(warning.text("key").equals(key))
        <p class="setting-warning">${Wording.sentence(warning.text("message"))}</p>
      @endif
    @endfor
  </div>
</div>
