<?xml version='1.0' encoding='utf-8'?>
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="https://ptb.de/dcc https://ptb.de/dcc/v3.3.0/dcc.xsd" schemaVersion="3.3.0">
  <dcc:administrativeData>
    <dcc:dccSoftware>
      <dcc:software>
        <dcc:name>
          <dcc:content>uncbudget</dcc:content>
        </dcc:name>
        <dcc:release>1.1.0</dcc:release>
      </dcc:software>
    </dcc:dccSoftware>
    <dcc:coreData>
      <dcc:countryCodeISO3166_1>DE</dcc:countryCodeISO3166_1>
      <dcc:usedLangCodeISO639_1>en</dcc:usedLangCodeISO639_1>
      <dcc:mandatoryLangCodeISO639_1>en</dcc:mandatoryLangCodeISO639_1>
      <dcc:uniqueIdentifier>K-1-R1</dcc:uniqueIdentifier>
      <dcc:receiptDate>2026-12-14</dcc:receiptDate>
      <dcc:beginPerformanceDate>2026-12-17</dcc:beginPerformanceDate>
      <dcc:endPerformanceDate>2026-12-17</dcc:endPerformanceDate>
      <dcc:performanceLocation>laboratory</dcc:performanceLocation>
      <dcc:issueDate>2026-12-18</dcc:issueDate>
      <dcc:reportAmendedSubstituted>
        <dcc:typeOfChange>substituted</dcc:typeOfChange>
        <dcc:replacedUniqueIdentifier>K-1</dcc:replacedUniqueIdentifier>
      </dcc:reportAmendedSubstituted>
    </dcc:coreData>
    <dcc:items>
      <dcc:item>
        <dcc:name>
          <dcc:content>Gauge</dcc:content>
        </dcc:name>
        <dcc:description>
          <dcc:content>Condition: Good</dcc:content>
        </dcc:description>
        <dcc:manufacturer>
          <dcc:name>
            <dcc:content>Example Instruments</dcc:content>
          </dcc:name>
        </dcc:manufacturer>
        <dcc:model>G-1</dcc:model>
        <dcc:identifications>
          <dcc:identification>
            <dcc:issuer>manufacturer</dcc:issuer>
            <dcc:value>0047</dcc:value>
            <dcc:name>
              <dcc:content>Serial number</dcc:content>
            </dcc:name>
          </dcc:identification>
        </dcc:identifications>
      </dcc:item>
    </dcc:items>
    <dcc:calibrationLaboratory>
      <dcc:contact>
        <dcc:name>
          <dcc:content>Example Laboratory</dcc:content>
        </dcc:name>
        <dcc:location>
          <dcc:countryCode>DE</dcc:countryCode>
          <dcc:further>
            <dcc:content>1 Standard Street
Exampleton</dcc:content>
          </dcc:further>
        </dcc:location>
      </dcc:contact>
    </dcc:calibrationLaboratory>
    <dcc:respPersons>
      <dcc:respPerson>
        <dcc:person>
          <dcc:name>
            <dcc:content>Head of laboratory</dcc:content>
          </dcc:name>
        </dcc:person>
        <dcc:mainSigner>true</dcc:mainSigner>
      </dcc:respPerson>
    </dcc:respPersons>
    <dcc:customer>
      <dcc:name>
        <dcc:content>Example Works</dcc:content>
      </dcc:name>
      <dcc:location>
        <dcc:countryCode>AT</dcc:countryCode>
        <dcc:further>
          <dcc:content>2 Mill Lane</dcc:content>
        </dcc:further>
      </dcc:location>
    </dcc:customer>
    <dcc:statements>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Scope</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>The results relate only to the item named, at the time and under the conditions stated. This certificate may be reproduced only in full, unless the laboratory approves otherwise.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Traceability</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>To the SI</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Location</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>At the laboratory</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Deviations</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>None</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Adjustment</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>None</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Remarks</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>None</dcc:content>
        </dcc:declaration>
      </dcc:statement>
    </dcc:statements>
  </dcc:administrativeData>
  <dcc:measurementResults>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content>Gauge</dcc:content>
      </dcc:name>
      <dcc:usedMethods>
        <dcc:usedMethod>
          <dcc:name>
            <dcc:content>Comparison</dcc:content>
          </dcc:name>
        </dcc:usedMethod>
      </dcc:usedMethods>
      <dcc:measuringEquipments>
        <dcc:measuringEquipment refType="basic_normalUsed">
          <dcc:name>
            <dcc:content>Reference gauge</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content>Valid until 2027-03-02</dcc:content>
          </dcc:description>
          <dcc:identifications>
            <dcc:identification>
              <dcc:issuer>calibrationLaboratory</dcc:issuer>
              <dcc:value>P-1</dcc:value>
              <dcc:name>
                <dcc:content>Identity</dcc:content>
              </dcc:name>
            </dcc:identification>
            <dcc:identification>
              <dcc:issuer>other</dcc:issuer>
              <dcc:value>C-1</dcc:value>
              <dcc:name>
                <dcc:content>Certificate</dcc:content>
              </dcc:name>
            </dcc:identification>
          </dcc:identifications>
        </dcc:measuringEquipment>
        <dcc:measuringEquipment refType="basic_normalUsed">
          <dcc:name>
            <dcc:content>Weights</dcc:content>
          </dcc:name>
        </dcc:measuringEquipment>
      </dcc:measuringEquipments>
      <dcc:influenceConditions>
        <dcc:influenceCondition>
          <dcc:name>
            <dcc:content>Temperature</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:text>
              <dcc:content>(20.1 ± 0.5) °C</dcc:content>
            </dcc:text>
          </dcc:data>
        </dcc:influenceCondition>
      </dcc:influenceConditions>
      <dcc:results>
        <dcc:result>
          <dcc:name>
            <dcc:content>Results</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:list>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content>Reference</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>10.001 80.004</si:valueXMLList>
                  <si:unitXMLList>\bar</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content>Indication</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>10.020 80.087</si:valueXMLList>
                  <si:unitXMLList>\bar</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity refType="basic_referenceValue">
                <dcc:name>
                  <dcc:content>Reference value</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>10.001 80.004</si:valueXMLList>
                  <si:unitXMLList>\bar</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity refType="basic_measuredValue">
                <dcc:name>
                  <dcc:content>Indication</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>10.020 80.087</si:valueXMLList>
                  <si:unitXMLList>\bar</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity refType="basic_measurementError">
                <dcc:name>
                  <dcc:content>Error</dcc:content>
                </dcc:name>
                <dcc:description>
                  <dcc:content>The error is the indication less the true value, so subtract it from a reading. The expanded uncertainty U is the standard uncertainty times the coverage factor k, which for a t distribution with the effective degrees of freedom gives a coverage probability of 95.45 %. It was evaluated according to the GUM, JCGM 100.</dcc:content>
                </dcc:description>
                <si:realListXMLList>
                  <si:valueXMLList>0.019 0.082</si:valueXMLList>
                  <si:unitXMLList>\bar</si:unitXMLList>
                  <si:measurementUncertaintyUnivariateXMLList>
                    <si:expandedMUXMLList>
                      <si:valueExpandedMUXMLList>0.019 0.046</si:valueExpandedMUXMLList>
                      <si:coverageFactorXMLList>2.65 2.87</si:coverageFactorXMLList>
                      <si:coverageProbabilityXMLList>0.9545</si:coverageProbabilityXMLList>
                      <si:distributionXMLList>t</si:distributionXMLList>
                    </si:expandedMUXMLList>
                  </si:measurementUncertaintyUnivariateXMLList>
                </si:realListXMLList>
                <dcc:measurementMetaData>
                  <dcc:metaData refType="basic_conformity">
                    <dcc:declaration>
                      <dcc:content>The decision rule has a guard band of w = U (ILAC G8): a result passes if it lies within the tolerance by at least w, and fails if it lies outside by more than w. In between it is a conditional pass within the tolerance, and a conditional fail outside it.</dcc:content>
                    </dcc:declaration>
                    <dcc:conformityXMLList>pass conditionalPass</dcc:conformityXMLList>
                    <dcc:data>
                      <dcc:quantity refType="basic_toleranceLimitLower">
                        <dcc:name>
                          <dcc:content>Lower tolerance limit</dcc:content>
                        </dcc:name>
                        <si:realListXMLList>
                          <si:valueXMLList>-0.040 -0.100</si:valueXMLList>
                          <si:unitXMLList>\bar</si:unitXMLList>
                        </si:realListXMLList>
                      </dcc:quantity>
                      <dcc:quantity refType="basic_toleranceLimitUpper">
                        <dcc:name>
                          <dcc:content>Upper tolerance limit</dcc:content>
                        </dcc:name>
                        <si:realListXMLList>
                          <si:valueXMLList>0.040 0.100</si:valueXMLList>
                          <si:unitXMLList>\bar</si:unitXMLList>
                        </si:realListXMLList>
                      </dcc:quantity>
                    </dcc:data>
                  </dcc:metaData>
                </dcc:measurementMetaData>
              </dcc:quantity>
            </dcc:list>
          </dcc:data>
        </dcc:result>
      </dcc:results>
    </dcc:measurementResult>
  </dcc:measurementResults>
</dcc:digitalCalibrationCertificate>
