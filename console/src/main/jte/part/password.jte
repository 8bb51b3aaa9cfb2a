@param String name
@param String label
@param boolean isNew
<div class="mb-3">
  <label class="form-label" for="${name}">${label}</label>
  <input class="form-control" id="${name}" name="${name}" type="password" required autocomplete="${isNew ? "new-password" : "current-password"}">
</div>
