-- The base operating model (Appendix B), which carries on from the assessment of 1960-2021.
local function with_2022(data, name, value)
  local past = { [2022] = value }
  for _, survey in ipairs(data.surveys) do
    for year, index in pairs(survey.name == name and survey.index or {}) do
      past[year] = index
    end
  end
  return past
end

return function(assessment, members)
  return assessment:model {
    members = members,
    name = "OM1",
    tac = { [2022] = 14864, [2023] = 15156 },
    surveys = {
      can_fall_2j3k = { years = "2023+", calibration = { factor = 0.9405, se = 0.0382 } },
      can_fall_3lno = { years = "2023+", calibration = { factor = 0.8991, se = 0.0645 } },
      eu_3m_1400 = { index = with_2022(assessment.data, "eu_3m_1400", 13.492) },
      eu_3no = { index = with_2022(assessment.data, "eu_3no", 10.284) },
      eu_3m_700 = false,
      can_spring_3lno = false,
    },
  }
end
